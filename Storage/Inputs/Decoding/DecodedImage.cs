using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>A decode stage's chunks as upright floats.</summary>
internal sealed class DecodedImage(DecodeStage stage, ImageShape shape) : ImageNode(shape, [stage])
{
    public override void Render(Evaluator evaluator, Tile target)
    {
        var pass = stage.ResultFor(evaluator.Frame);
        var layout = evaluator.Remember(this, () => stage.LayoutOf(pass));
        if (layout.Page.Orientation == 1)
        {
            Fill(evaluator.Blobs, pass, layout, target);
            return;
        }

        var turn = new Turn(layout.Page);
        using var stored = Tile.Rent(turn.SourceOf(target.Area), Shape.Channels);
        Fill(evaluator.Blobs, pass, layout, stored);
        turn.Copy(stored, target);
    }

    /// <summary>Divides rather than multiplies, which gives the nearest float to each value.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Widen(ReadOnlySpan<byte> source, int depth, Span<float> target)
    {
        if (depth == 32)
        {
            MemoryMarshal.Cast<byte, float>(source).CopyTo(target);
            return;
        }

        var words = MemoryMarshal.Cast<byte, ushort>(source);
        var full = depth == 8 ? 255f : 65535f;
        var x = 0;
        for (; x + Lanes.Count <= target.Length; x += Lanes.Count)
        {
            var narrow = depth == 8
                ? Vector256.WidenLower(Vector128.Create(source[x..]).ToVector256Unsafe())
                : Vector256.Create(words[x..]);
            var whole = Vector512.WidenLower(narrow.ToVector512Unsafe()).AsInt32();
            Lanes.Store(target, x, Lanes.ToFloats(whole) / Lanes.All(full));
        }

        for (; x < target.Length; x++)
        {
            target[x] = (depth == 8 ? source[x] : words[x]) / full;
        }
    }

    private void Fill(ITaskBlobs blobs, Pass pass, ChunkLayout layout, Tile target)
    {
        foreach (var part in layout.Parts.Touching(target.Area))
        {
            var chunks = layout.ChunksOf(layout.Parts[part]);
            foreach (var slot in chunks.Touching(target.Area))
            {
                using var blob = blobs.Read(pass, part, (int)slot);
                Unpack(blob.Bytes, layout.Page, chunks[slot], target);
            }
        }
    }

    /// <summary>One file of a sequence may lack the colour or the alpha that others have.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Unpack(ReadOnlySpan<byte> samples, PageHeader page, Rect chunk, Tile target)
    {
        var (shared, own, size) = (chunk.Intersect(target.Area), page.Upright, page.Depth / 8);
        for (var channel = 0; channel < Shape.Channels; channel++)
        {
            var plane = channel < Shape.ColorChannels ? Math.Min(channel, own.ColorChannels - 1) : own.ColorChannels;
            for (var y = shared.Y; y < shared.Bottom; y++)
            {
                var row = target.Row(channel, y).Slice(shared.X - target.Area.X, shared.Width);
                if (plane == own.Channels)
                {
                    row.Fill(1);
                    continue;
                }

                var start = (plane * chunk.Height + y - chunk.Y) * chunk.Width + shared.X - chunk.X;
                Widen(samples.Slice(start * size, shared.Width * size), page.Depth, row);
            }
        }
    }
}
