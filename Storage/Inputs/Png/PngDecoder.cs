using System.IO.Compression;
using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;
using RenderFarm.Storage.Inputs.Decoding;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Png;

/// <summary>
/// Decodes a PNG row by row. ImageSharp 2 cannot: it holds the whole image, pads a truncated one, and fails on valid
/// files whose data is cut into very small chunks.
/// </summary>
internal sealed class PngDecoder(PngHead head, PngContent content, ChunkWriter writer)
{
    private readonly ChannelPicker _picker = new(head.Samples, (head.Bits + 7) / 8, isBigEndian: true);
    private readonly byte[] _unpacked = new byte[head.Bits < 8 ? head.Width : 0];

    public static void Decode(Stream file, ChunkWriter writer)
    {
        var reader = new FileReader(file);
        var decoder = new PngDecoder(PngFile.ReadHead(reader), PngFile.ReadContent(reader), writer);
        decoder.Run(file);
    }

    private void Run(Stream file)
    {
        // An interlaced image is gathered whole. Each row is allocated only once the file has shown data for it.
        var gathered = new byte[head.IsInterlaced ? head.Height : 0][];
        using var inflater = new ZLibStream(new FileRanges(file, content.Data), CompressionMode.Decompress);
        foreach (var pass in head.Passes)
        {
            using var rows = new BlockRows(inflater, head.RowBytes(pass), head.Rows(pass)) { LeavesOpen = true };
            var unfilter = new Unfilter(head.RowBytes(pass), head.PixelBytes);
            for (var y = pass.Top; y < head.Height; y += pass.StepY)
            {
                var pixels = Unpack(unfilter.Next(rows.Next()), head.Columns(pass));
                if (head.IsInterlaced)
                {
                    Scatter(pixels, pass, gathered[y] ??= new byte[head.Width * head.PixelBytes]);
                }
                else
                {
                    Emit(pixels, y);
                }
            }
        }

        for (var y = 0; y < gathered.Length; y++)
        {
            Emit(gathered[y], y);
        }
    }

    /// <summary>Gives each pixel a byte of its own.</summary>
    [MethodImpl(Lanes.Kernel)]
    private ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> row, int columns)
    {
        var bits = head.Bits;
        for (var x = 0; bits < 8 && x < columns; x++)
        {
            _unpacked[x] = (byte)(row[x * bits / 8] >> (8 - bits - x * bits % 8) & ((1 << bits) - 1));
        }

        return bits < 8 ? _unpacked.AsSpan(0, columns) : row;
    }

    [MethodImpl(Lanes.Kernel)]
    private void Scatter(ReadOnlySpan<byte> pixels, PngPass pass, Span<byte> row)
    {
        var size = head.PixelBytes;
        for (int from = 0, to = pass.Left * size; from < pixels.Length; from += size, to += pass.StepX * size)
        {
            pixels.Slice(from, size).CopyTo(row[to..]);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Emit(ReadOnlySpan<byte> pixels, int y)
    {
        for (var channel = 0; channel < writer.Page.Channels; channel++)
        {
            var row = writer.Row(channel, y);
            if (head.ColorType == 3)
            {
                LookUp(pixels, channel, row);
            }
            else if (channel == head.Samples)
            {
                MatchKey(pixels, row);
            }
            else if (head.Bits < 8)
            {
                var scale = 255 / ((1 << head.Bits) - 1);
                for (var x = 0; x < row.Length; x++)
                {
                    row[x] = (byte)(pixels[x] * scale);
                }
            }
            else
            {
                _picker.Pick(pixels, channel, row);
            }
        }

        writer.EndRow(y);
    }

    /// <summary>An entry past the palette's end is opaque black, as in browsers.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void LookUp(ReadOnlySpan<byte> entries, int channel, Span<byte> row)
    {
        var palette = content.Palette ?? throw new InvalidDataException("it is damaged: it has no palette");
        var (table, step, start, fallback) =
            channel < 3 ? (palette, 3, channel, (byte)0) : (content.Transparency, 1, 0, byte.MaxValue);
        for (var x = 0; x < row.Length; x++)
        {
            var index = start + entries[x] * step;
            row[x] = index < table.Length ? table[index] : fallback;
        }
    }

    /// <summary>One colour is clear. The chunk gives it in two bytes a sample, whatever the depth.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void MatchKey(ReadOnlySpan<byte> pixels, Span<byte> alpha)
    {
        var key = head.Bits == 16 ? content.Transparency : [.. content.Transparency.Where((_, index) => index % 2 == 1)];
        var (size, alphaSize) = (head.PixelBytes, writer.Page.Depth / 8);
        alpha.Fill(byte.MaxValue);
        for (var x = 0; x < head.Width; x++)
        {
            if (pixels.Slice(x * size, size).SequenceEqual(key))
            {
                alpha.Slice(x * alphaSize, alphaSize).Clear();
            }
        }
    }
}
