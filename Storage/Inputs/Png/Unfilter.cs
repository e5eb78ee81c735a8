using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Png;

/// <summary>Undoes the filters of one pass's rows, from the top.</summary>
internal sealed class Unfilter(int rowBytes, int pixelBytes)
{
    /// <summary>A pixel is moved as eight bytes, whatever its size.</summary>
    private const int Slack = 16;

    private readonly byte[] _filtered = new byte[rowBytes + Slack];
    private byte[] _row = new byte[rowBytes + Slack];
    private byte[] _above = new byte[rowBytes + Slack];

    /// <summary>The row's bytes, which last until the next call.</summary>
    [MethodImpl(Lanes.Kernel)]
    public ReadOnlySpan<byte> Next(ReadOnlySpan<byte> stored)
    {
        (_row, _above) = (_above, _row);
        var (filter, length) = (stored[0], stored.Length - 1);
        stored[1..].CopyTo(filter == 0 ? _row : _filtered);
        if (filter == 2)
        {
            for (var index = 0; index < length; index += Vector128<byte>.Count)
            {
                (Vector128.Create(_filtered, index) + Vector128.Create(_above, index)).CopyTo(_row, index);
            }
        }
        else if (filter != 0)
        {
            AddGuesses(
                filter <= 4 ? filter : throw new InvalidDataException($"it is damaged: PNG has no filter {filter}"),
                length);
        }

        return _row.AsSpan(0, length);
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<short> Load(ReadOnlySpan<byte> bytes) =>
        Vector128.WidenLower(Vector128.CreateScalar(MemoryMarshal.Read<ulong>(bytes)).AsByte()).AsInt16();

    /// <summary>Whichever neighbour is nearest to left + up − corner.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector128<short> Paeth(Vector128<short> left, Vector128<short> up, Vector128<short> corner)
    {
        var (fromLeft, fromUp) = (Vector128.Abs(up - corner), Vector128.Abs(left - corner));
        var fromCorner = Vector128.Abs(left + (up - corner - corner));
        var other = Vector128.ConditionalSelect(Vector128.GreaterThan(fromUp, fromCorner), corner, up);
        return Vector128.ConditionalSelect(
            Vector128.GreaterThan(fromLeft, Vector128.Min(fromUp, fromCorner)), other, left);
    }

    /// <summary>Each pixel waits for the one to its left, so the lanes are one pixel's bytes.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void AddGuesses(int filter, int length)
    {
        Span<byte> filtered = _filtered, above = _above, row = _row;
        var (left, corner) = (Vector128<short>.Zero, Vector128<short>.Zero);
        for (var index = 0; index < length; index += pixelBytes)
        {
            var up = Load(above[index..]);
            var guess = filter == 1 ? left : filter == 3 ? (left + up) >> 1 : Paeth(left, up, corner);
            (left, corner) = ((Load(filtered[index..]) + guess) & Vector128.Create((short)0xFF), up);
            MemoryMarshal.Write(row[index..], Vector128.Narrow(left, left).AsUInt64().ToScalar());
        }
    }
}
