namespace RenderFarm.Algorithms.Images;

/// <summary>
/// Reads regions that leave the image. A wrapped axis repeats and any other holds its edge, however far they reach.
/// </summary>
internal static class Borders
{
    /// <summary>The pixel that a coordinate shows.</summary>
    public static int Source(int coordinate, int size, bool wraps) =>
        wraps ? ScalarMath.Modulo(coordinate, size) : Math.Clamp(coordinate, 0, size - 1);

    /// <summary>Builds any region from regions inside the image, asking for each pixel once.</summary>
    public static Tile Read(ImageShape shape, Rect region, Func<Rect, Tile> readInside)
    {
        if (shape.Bounds.Contains(region))
        {
            return readInside(region);
        }

        var target = Tile.Rent(region, shape.Channels);
        foreach (var (top, height) in Runs(region.Y, region.Height, shape.Height, shape.WrapsY))
        {
            foreach (var (left, width) in Runs(region.X, region.Width, shape.Width, shape.WrapsX))
            {
                using var source = readInside(new Rect(left, top, width, height));
                Spread(shape, source, target);
            }
        }

        return target;
    }

    /// <summary>
    /// The one or two runs of an axis that a range shows. The longer is first, since its border may serve the other.
    /// </summary>
    private static (int Start, int Length)[] Runs(int start, int length, int size, bool wraps)
    {
        var first = Source(start, size, wraps);
        if (!wraps)
        {
            return [(first, Source(start + length - 1, size, wraps) - first + 1)];
        }

        if (length >= size)
        {
            return [(0, size)];
        }

        var (before, after) = (size - first, first + length - size);
        return after <= 0 ? [(first, length)]
            : before >= after ? [(first, before), (0, after)]
            : [(0, after), (first, before)];
    }

    /// <summary>Copies the source to every place where the target shows it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Spread(ImageShape shape, Tile source, Tile target)
    {
        for (var y = target.Area.Y; y < target.Area.Bottom; y++)
        {
            var sourceY = Source(y, shape.Height, shape.WrapsY);
            if (sourceY < source.Area.Y || sourceY >= source.Area.Bottom)
            {
                continue;
            }

            for (var channel = 0; channel < target.Channels; channel++)
            {
                var from = source.Row(channel, sourceY);
                var to = target.Row(channel, y);
                if (shape.WrapsX)
                {
                    var first = ScalarMath.Modulo(source.Area.X - target.Area.X, shape.Width) - shape.Width;
                    for (var at = first; at < to.Length; at += shape.Width)
                    {
                        CopyOverlap(from, to, at);
                    }
                }
                else
                {
                    var at = source.Area.X - target.Area.X;
                    to[..Math.Clamp(at, 0, to.Length)].Fill(from[0]);
                    to[Math.Clamp(at + from.Length, 0, to.Length)..].Fill(from[^1]);
                    CopyOverlap(from, to, at);
                }
            }
        }
    }

    private static void CopyOverlap(ReadOnlySpan<float> from, Span<float> to, int at)
    {
        var start = Math.Max(at, 0);
        var end = Math.Min(at + from.Length, to.Length);
        if (start < end)
        {
            from[(start - at)..(end - at)].CopyTo(to[start..]);
        }
    }
}
