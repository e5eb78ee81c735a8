namespace RenderFarm.Contracts;

/// <summary>Reads frame sets such as <c>1-10x2, 15</c>, in the notation of OpenCue.</summary>
internal static class FrameSet
{
    /// <summary>The largest frame number either side of zero; the distance between any two fits an int.</summary>
    public const int Farthest = 1_000_000_000;

    /// <summary>The frames in the order written, each once.</summary>
    /// <exception cref="FormatException">The text is no frame set, or has more than <paramref name="limit"/>.</exception>
    public static int[] Parse(string text, long limit)
    {
        var frames = new List<int>();
        var seen = new HashSet<int>();
        var visits = 0L;
        foreach (var part in text.Split(',', StringSplitOptions.TrimEntries))
        {
            foreach (var frame in Expand(part))
            {
                if (seen.Add(frame))
                {
                    frames.Add(frame);
                }

                // Repeats count too, so that no text takes long to refuse.
                if (frames.Count > limit || ++visits > 16 * limit)
                {
                    throw new FormatException($"has more frames than the limit of {limit}");
                }
            }
        }

        return frames.Count > 0 ? [.. frames] : throw new FormatException("names no frame");
    }

    private static IEnumerable<int> Expand(string part)
    {
        var rest = part.AsSpan();
        var first = TakeNumber(ref rest, part);
        if (rest.IsEmpty)
        {
            return [first];
        }

        rest = rest[0] == '-' ? rest[1..] : throw Malformed(part);
        var last = TakeNumber(ref rest, part);
        var direction = last >= first ? 1 : -1;
        if (rest.IsEmpty)
        {
            return Stepped(first, last, direction);
        }

        var mark = char.ToLowerInvariant(rest[0]);
        rest = rest[1..];
        var step = TakeNumber(ref rest, part);
        if (!rest.IsEmpty || mark is not ('x' or 'y' or ':'))
        {
            throw Malformed(part);
        }

        if (step == 0)
        {
            throw new FormatException($"'{part}' has a step of 0");
        }

        if (first != last && Math.Sign(step) != direction)
        {
            throw new FormatException($"'{part}' steps away from its last frame; the step should be {-step}");
        }

        return mark switch
        {
            'x' => Stepped(first, last, step),
            'y' when Math.Abs(step) == 1 => [],
            'y' => Stepped(first, last, direction).Where(frame => (frame - first) % step != 0),
            _ => Interleaved(first, last, step),
        };
    }

    private static IEnumerable<int> Stepped(int first, int last, int step)
    {
        for (long frame = first; step > 0 ? frame <= last : frame >= last; frame += step)
        {
            yield return (int)frame;
        }
    }

    /// <summary>Every step-th frame, then every half step, and so on down to every frame.</summary>
    private static IEnumerable<int> Interleaved(int first, int last, int step)
    {
        for (; step != 0; step /= 2)
        {
            foreach (var frame in Stepped(first, last, step))
            {
                yield return frame;
            }
        }
    }

    private static int TakeNumber(ref ReadOnlySpan<char> rest, string part)
    {
        rest = rest.TrimStart();
        var sign = rest.StartsWith('-') ? 1 : 0;
        var digits = rest[sign..].IndexOfAnyExceptInRange('0', '9');
        var length = digits < 0 ? rest.Length : sign + digits;
        if (length == sign)
        {
            throw Malformed(part);
        }

        if (!int.TryParse(rest[..length], CultureInfo.InvariantCulture, out var number)
            || number is < -Farthest or > Farthest)
        {
            throw new FormatException($"'{part}' has a number beyond ±{Farthest}");
        }

        rest = rest[length..].TrimStart();
        return number;
    }

    private static FormatException Malformed(string part) =>
        new($"'{part}' is not a frame or a range such as 5, 1-10, 1-10x2, 1-10y3 or 1-10:5");
}
