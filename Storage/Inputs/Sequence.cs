using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Storage.Inputs;

internal sealed record NumberedFile(int Frame, string Location);

/// <summary>Numbered files in one folder. Only the name takes the number, so a folder may be called "C#".</summary>
internal static class Sequence
{
    public static string PathOf(string pattern, int frame)
    {
        var name = Path.GetFileName(pattern);
        return pattern[..^name.Length] + FramePath.Format(name, frame);
    }

    /// <summary>The files that a pattern gives for some frame, in rising order of frame.</summary>
    public static NumberedFile[] Find(IInputFiles files, string location, Limits limits)
    {
        var pattern = Path.GetFileName(location);
        var folder = location[..^pattern.Length];
        var found = new List<NumberedFile>();
        foreach (var name in files.List(folder))
        {
            if (FrameOf(name, pattern) is { } frame)
            {
                found.Add(new NumberedFile(frame, folder + name));
            }
        }

        return found.Count <= limits.Frames
            ? [.. found.OrderBy(file => file.Frame).ThenBy(file => file.Location, StringComparer.Ordinal)
                .DistinctBy(file => file.Frame)]
            : throw new InvalidDataException(
                $"it has {found.Count} files, more than the limit of {limits.Frames} frames");
    }

    private static int? FrameOf(string name, string pattern)
    {
        // Digits may follow the mark, so each length of number is tried. Cameras mix .jpg and .JPG.
        var start = FramePath.FindMark(pattern, 0)?.Start ?? 0;
        for (var end = start + 1; end <= name.Length && (end == start + 1 || char.IsAsciiDigit(name[end - 1])); end++)
        {
            var digits = name.AsSpan(start..end);
            if (int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var frame)
                && frame is >= -FrameSet.Farthest and <= FrameSet.Farthest
                && FramePath.Format(pattern, frame) is var expected
                && expected.Equals(name, StringComparison.OrdinalIgnoreCase)
                && Path.GetFileNameWithoutExtension(expected) == Path.GetFileNameWithoutExtension(name))
            {
                return frame;
            }
        }

        return null;
    }
}
