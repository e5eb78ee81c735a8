using System.Text;

namespace RenderFarm.Contracts;

/// <summary>Paths in which a run of <c>#</c>, or <c>%04d</c>, stands for the frame number.</summary>
internal static class FramePath
{
    public static bool HasMark(string path) => FindMark(path, 0) is not null;

    /// <summary>Pads as printf does: a minus sign takes one of the places, and a long number is never cut.</summary>
    public static string Format(string path, int frame)
    {
        var result = new StringBuilder();
        var from = 0;
        while (FindMark(path, from) is { } mark)
        {
            var sign = frame < 0 ? "-" : "";
            var digits = Math.Abs(frame).ToString(CultureInfo.InvariantCulture);
            result.Append(path, from, mark.Start - from).Append(sign);
            result.Append(digits.PadLeft(Math.Max(0, mark.Places - sign.Length), '0'));
            from = mark.Start + mark.Length;
        }

        return result.Append(path, from, path.Length - from).ToString();
    }

    /// <summary>The first mark at or after <paramref name="from"/>.</summary>
    public static Mark? FindMark(string path, int from)
    {
        for (var start = from; start < path.Length; start++)
        {
            var rest = path.AsSpan(start);
            if (rest[0] == '#')
            {
                var run = rest.Length - rest.TrimStart('#').Length;
                return new Mark(start, run, run);
            }

            if (rest is ['%', 'd', ..])
            {
                return new Mark(start, 2, 1);
            }

            if (rest is ['%', '0', >= '1' and <= '9', 'd', ..])
            {
                return new Mark(start, 4, rest[2] - '0');
            }
        }

        return null;
    }

    internal sealed record Mark(int Start, int Length, int Places);
}
