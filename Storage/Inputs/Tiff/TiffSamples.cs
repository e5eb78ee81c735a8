using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Inputs.Decoding;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>Turns the rows of a page's blocks into gray or RGB, with straight alpha.</summary>
internal sealed class TiffSamples
{
    private readonly TiffPage _page;
    private readonly ChunkWriter _writer;
    private readonly ChannelPicker _picker;
    private readonly int _together;
    private readonly int _used;
    private readonly int _sampleBytes;

    /// <summary>Whether samples are stored just as the file has them. All else goes by way of floats.</summary>
    private readonly bool _isDirect;
    private readonly byte[] _joined;
    private readonly byte[] _picked;
    private readonly float[][] _values;
    private readonly float[] _palette;

    public TiffSamples(TiffPage page, ChunkWriter writer)
    {
        (_page, _writer) = (page, writer);
        _together = page.Samples / page.Planes;
        _used = page.ColorSamples + (page.HasAlpha ? 1 : 0);
        _sampleBytes = (page.Bits + 7) / 8;
        _picker = new ChannelPicker(_together, _sampleBytes, page.IsBigEndian && page.Predictor != 3);
        _isDirect = page is { Colors: ColorModel.Gray or ColorModel.Rgb or ColorModel.YCbCr }
            and { IsSigned: false, IsPremultiplied: false }
            and ({ IsFloat: true, Bits: 32 } or { IsFloat: false, Bits: 8 or 16 });
        var width = _isDirect ? 0 : page.Blocks.TileWidth;
        _joined = new byte[page.Predictor == 3 ? page.RowBytes : 0];
        _picked = new byte[width * _sampleBytes];
        _values = [.. Enumerable.Range(0, Math.Max(_used, page.Channels)).Select(_ => new float[width])];
        _palette = page.Colors == ColorModel.Palette ? page.Palette() : [];
    }

    /// <summary>Takes a block's row in one plane. A row's planes come in order.</summary>
    public void Add(Span<byte> row, int plane, int x, int y, int width)
    {
        if (_page.Predictor == 3)
        {
            Predictors.JoinFloats(row, _together, _sampleBytes, _joined);
            row = _joined;
        }

        for (var sample = plane; sample < Math.Min(plane + _together, _used); sample++)
        {
            if (_page.Bits % 8 != 0)
            {
                ReadPacked(row, sample - plane, _values[sample].AsSpan(0, width));
                continue;
            }

            var picked = _isDirect ? Target(sample, x, y, width) : _picked.AsSpan(0, width * _sampleBytes);
            _picker.Pick(row, sample - plane, picked);
            if (_page.Predictor == 2)
            {
                Predictors.AddUp(picked, _sampleBytes);
            }

            if (!_isDirect)
            {
                ReadWhole(picked, _values[sample].AsSpan(0, width));
            }
        }

        if (!_isDirect && plane == _page.Planes - 1)
        {
            ToColors(width);
            for (var channel = 0; channel < _page.Channels; channel++)
            {
                var isAlpha = _page.HasAlpha && channel == _page.Channels - 1;
                Store(_values[isAlpha ? ^1 : channel].AsSpan(0, width), Target(channel, x, y, width));
            }
        }
    }

    private Span<byte> Target(int channel, int x, int y, int width)
    {
        var size = _writer.Page.Depth / 8;
        return _writer.Row(channel, y).Slice((x - _writer.Part.X) * size, width * size);
    }

    /// <summary>Samples that do not fill bytes, highest bit first.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ReadPacked(ReadOnlySpan<byte> row, int sample, Span<float> values)
    {
        var bits = _page.Bits;
        var full = (1 << bits) - 1;
        for (var x = 0; x < values.Length; x++)
        {
            var end = ((long)x * _together + sample + 1) * bits;
            var window = 0;
            for (var index = (int)((end - bits) / 8); index < (end + 7) / 8; index++)
            {
                window = window << 8 | row[index];
            }

            values[x] = ((window >> (int)(-end & 7) & full) ^ (_page.IsSigned ? 1 << (bits - 1) : 0)) / (float)full;
        }
    }

    /// <summary>Signed samples are raised by half their range, so that they too fill 0 to 1.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ReadWhole(ReadOnlySpan<byte> row, Span<float> values)
    {
        var sign = _page.IsSigned ? 1u << (_page.Bits - 1) : 0;
        for (var x = 0; x < values.Length; x++)
        {
            var sample = row[(x * _sampleBytes)..];
            values[x] = (_page.IsFloat, _sampleBytes) switch
            {
                (true, 2) => (float)MemoryMarshal.Read<Half>(sample),
                (true, 4) => MemoryMarshal.Read<float>(sample),
                (true, _) => (float)MemoryMarshal.Read<double>(sample),
                (_, 1) => (sample[0] ^ sign) / 255f,
                (_, 2) => (MemoryMarshal.Read<ushort>(sample) ^ sign) / 65535f,
                _ => (float)((MemoryMarshal.Read<uint>(sample) ^ sign) / (double)uint.MaxValue),
            };
        }
    }

    /// <summary>Leaves colours in the first rows of values. Alpha goes to the last.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ToColors(int width)
    {
        var entries = _palette.Length / 3;
        for (var x = 0; x < width; x++)
        {
            var alpha = _values[_used - 1][x];
            for (var sample = 0; _page.IsPremultiplied && entries == 0 && sample < _page.ColorSamples; sample++)
            {
                _values[sample][x] = alpha > 0 ? _values[sample][x] / alpha : 0;
            }

            if (_page.Colors == ColorModel.InvertedGray)
            {
                _values[0][x] = 1 - _values[0][x];
            }

            var entry = (int)(_values[0][x] * (entries - 1) + 0.5f);
            for (var channel = 0; _page.Colors is ColorModel.Palette or ColorModel.Cmyk && channel < 3; channel++)
            {
                _values[channel][x] = entries > 0
                    ? _palette[channel * entries + entry]
                    : (1 - _values[channel][x]) * (1 - _values[3][x]);
            }

            if (_page.HasAlpha)
            {
                _values[^1][x] = alpha;
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Store(ReadOnlySpan<float> values, Span<byte> target)
    {
        var words = MemoryMarshal.Cast<byte, ushort>(target);
        var depth = _writer.Page.Depth;
        if (depth == 32)
        {
            MemoryMarshal.AsBytes(values).CopyTo(target);
        }

        for (var x = 0; depth == 16 && x < values.Length; x++)
        {
            words[x] = (ushort)(values[x] * 65535.0 + 0.5);
        }

        for (var x = 0; depth == 8 && x < values.Length; x++)
        {
            target[x] = (byte)(values[x] * 255.0 + 0.5);
        }
    }
}
