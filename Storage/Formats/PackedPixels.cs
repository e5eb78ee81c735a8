using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats;

/// <summary>An area as files hold it: <see cref="Samples"/>, channels interleaved, rows with no gaps between.</summary>
internal sealed class PackedPixels : IDisposable
{
    private const int Margin = 64;
    private const int Group = 16;

    private readonly Blob _blob;
    private readonly int _channels;
    private readonly int _depth;
    private readonly bool _bigEndian;

    public PackedPixels(Rect area, int channels, int depth, bool bigEndian)
    {
        Area = area;
        _channels = channels;
        _depth = depth;
        _bigEndian = bigEndian;
        PixelBytes = channels * depth / 8;
        RowBytes = checked(area.Width * PixelBytes);
        _blob = Blob.Rent<byte>((long)RowBytes * area.Height + 2 * Margin);
    }

    public Rect Area { get; }

    public int PixelBytes { get; }

    public int RowBytes { get; }

    public Span<byte> Bytes => _blob.Bytes[Margin..^Margin];

    /// <summary>The bytes with a vector's room at each end, whose content has no meaning.</summary>
    public Span<byte> Padded => _blob.Bytes;

    /// <summary>Where a pixel lies in <see cref="Padded"/>, by the image's coordinates.</summary>
    [MethodImpl(Lanes.Inline)]
    public int Offset(int x, int y) => Margin + (y - Area.Y) * RowBytes + (x - Area.X) * PixelBytes;

    public void Add(Tile block)
    {
        if (!Area.Contains(block.Area) || block.Channels != _channels)
        {
            throw new ArgumentException($"The block {block.Area} is no part of the piece {Area}.", nameof(block));
        }

        if (_channels == 1)
        {
            AddGray(block);
        }
        else
        {
            AddInterleaved(block);
        }
    }

    public void Dispose() => _blob.Dispose();

    private void AddGray(Tile block)
    {
        var bytes = Padded;
        var samples = block.Plane(0);
        var start = Offset(block.Area.X, block.Area.Y);
        var length = block.Width * PixelBytes;
        for (var row = 0; row < block.Height; row++)
        {
            var target = bytes.Slice(start + row * RowBytes, length);
            Samples.Quantise(samples[(row * block.Stride)..], _depth, _bigEndian, target);
        }
    }

    private void AddInterleaved(Tile block)
    {
        var sampleBytes = _depth / 8;
        var planeBytes = Lanes.RoundUp(block.Width) * sampleBytes;
        using var scratch = Blob.Rent(2 * _channels * planeBytes);
        var planes = scratch.Bytes[..(_channels * planeBytes)];
        var woven = scratch.Bytes[planes.Length..];
        Span<byte> picks = stackalloc byte[_channels * _channels * Group];
        FillPicks(picks, sampleBytes);
        for (var y = block.Area.Y; y < block.Area.Bottom; y++)
        {
            for (var channel = 0; channel < _channels; channel++)
            {
                var plane = planes.Slice(channel * planeBytes, planeBytes);
                Samples.Quantise(block.PaddedRow(channel, y), _depth, _bigEndian, plane);
            }

            Interleave(Groups(planes), _channels, Groups(picks), Groups(woven));
            woven[..(block.Width * PixelBytes)].CopyTo(Padded[Offset(block.Area.X, y)..]);
        }
    }

    /// <summary>One group from each plane makes as many woven groups. This is a shuffle for each such pair.</summary>
    private void FillPicks(Span<byte> picks, int sampleBytes)
    {
        picks.Fill(byte.MaxValue);
        for (var at = 0; at < _channels * Group; at++)
        {
            var (pixel, inPixel) = Math.DivRem(at, PixelBytes);
            var (channel, inSample) = Math.DivRem(inPixel, sampleBytes);
            picks[(at / Group * _channels + channel) * Group + at % Group] = (byte)(pixel * sampleBytes + inSample);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Interleave(
        Span<Vector128<byte>> planes, int channels, Span<Vector128<byte>> picks, Span<Vector128<byte>> woven)
    {
        var groups = planes.Length / channels;
        woven.Clear();
        for (var pair = 0; pair < picks.Length; pair++)
        {
            var (part, channel) = Math.DivRem(pair, channels);
            var pick = picks[pair];
            foreach (var group in planes.Slice(channel * groups, groups))
            {
                woven[part] |= Vector128.Shuffle(group, pick);
                part += channels;
            }
        }
    }

    private static Span<Vector128<byte>> Groups(Span<byte> bytes) => MemoryMarshal.Cast<byte, Vector128<byte>>(bytes);
}
