using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>Takes one channel out of interleaved samples, and puts it in little-endian order.</summary>
internal sealed class ChannelPicker
{
    private const int Step = 16;

    private readonly int _channels;
    private readonly int _sampleBytes;
    private readonly bool _swaps;

    /// <summary>For each channel, what each of the vectors that hold sixteen of its bytes gives to them.</summary>
    private readonly Vector128<byte>[] _shuffles;

    public ChannelPicker(int channels, int sampleBytes, bool isBigEndian)
    {
        (_channels, _sampleBytes, _swaps) = (channels, sampleBytes, isBigEndian && sampleBytes > 1);
        _shuffles = new Vector128<byte>[channels * channels];
        Span<byte> indices = stackalloc byte[Step];
        for (var shuffle = 0; shuffle < _shuffles.Length; shuffle++)
        {
            for (var index = 0; index < Step; index++)
            {
                var source = SourceOf(shuffle / channels, index);
                indices[index] = source / Step == shuffle % channels ? (byte)(source % Step) : byte.MaxValue;
            }

            _shuffles[shuffle] = Vector128.Create<byte>(indices);
        }
    }

    /// <summary>Fills the target from the start of the pixels.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Pick(ReadOnlySpan<byte> pixels, int channel, Span<byte> target)
    {
        if (_channels == 1 && !_swaps)
        {
            pixels[..target.Length].CopyTo(target);
            return;
        }

        var shuffles = _shuffles.AsSpan(channel * _channels, _channels);
        var done = 0;
        for (; Vector128.IsHardwareAccelerated && done + Step <= target.Length; done += Step)
        {
            var picked = Vector128<byte>.Zero;
            for (var part = 0; part < shuffles.Length; part++)
            {
                picked |= Vector128.Shuffle(
                    Vector128.Create(pixels.Slice(done * _channels + part * Step, Step)), shuffles[part]);
            }

            picked.CopyTo(target[done..]);
        }

        for (; done < target.Length; done++)
        {
            target[done] = pixels[SourceOf(channel, done)];
        }
    }

    private int SourceOf(int channel, int index)
    {
        var (pixel, place) = Math.DivRem(index, _sampleBytes);
        return (pixel * _channels + channel) * _sampleBytes + (_swaps ? _sampleBytes - 1 - place : place);
    }
}
