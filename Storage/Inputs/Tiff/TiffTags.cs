using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>
/// The whole-number tags of one directory in a TIFF, a BigTIFF or EXIF data. Values stay in the file until they are
/// asked for, so a task reads its own few of a million tile offsets, and a false count allocates nothing.
/// </summary>
internal sealed class TiffTags
{
    private readonly Dictionary<Tag, Entry> _entries = [];
    private readonly FileReader _file;

    /// <param name="offset">Where the directory is, if it is not the first.</param>
    public TiffTags(FileReader file, long? offset = null)
    {
        _file = file;
        file.IsBigEndian = file.NumberAt(0, 1) == 'M';
        var isBig = file.NumberAt(2, 2) == 43;
        var pointer = isBig ? 8 : 4;
        Offset = offset ?? file.NumberAt(pointer, pointer);
        if (Offset < 8)
        {
            throw new InvalidDataException("it is damaged or unfinished: it has no TIFF directory");
        }

        var count = Math.Min(file.NumberAt(Offset, isBig ? 8 : 2), ushort.MaxValue);
        var position = file.Position;
        for (var index = 0; index < count; index++, position += 4 + 2 * pointer)
        {
            var tag = (Tag)file.NumberAt(position, 2);
            var size =
                file.Short() switch { 1 or 2 or 6 => 1, 3 or 8 => 2, 4 or 9 or 13 => 4, 16 or 17 or 18 => 8, _ => 0 };
            var values = file.Number(pointer);
            MostValues = Math.Max(MostValues, values);
            if (size > 0 && values > 0)
            {
                _entries.TryAdd(
                    tag, new Entry(size, values, values <= pointer / size ? file.Position : file.Number(pointer)));
            }
        }

        Bytes = position - Offset;
        Next = position + pointer <= file.Length ? file.NumberAt(position, pointer) : 0;
    }

    public long Offset { get; }

    /// <summary>The room that the directory takes.</summary>
    public long Bytes { get; }

    /// <summary>The greatest count that a tag of any type claims.</summary>
    public long MostValues { get; }

    /// <summary>Where the next page's directory is, or 0.</summary>
    public long Next { get; }

    public int Orientation => Get(Tag.Orientation, 1) is >= 1 and <= 8 and var value ? (int)value : 1;

    public long Count(Tag tag) => _entries.GetValueOrDefault(tag)?.Count ?? 0;

    public long Get(Tag tag, long fallback) => Count(tag) > 0 ? At(tag, 0) : fallback;

    /// <summary>The start of a tag's text.</summary>
    public string Text(Tag tag) =>
        string.Concat(Enumerable.Range(0, (int)Math.Min(Count(tag), 64)).Select(index => (char)At(tag, index)))
            .TrimEnd('\0');

    public long At(Tag tag, long index) => _entries.TryGetValue(tag, out var entry) && index < entry.Count
        ? _file.NumberAt(entry.Start + index * entry.Size, entry.Size)
        : throw new InvalidDataException($"it is damaged: its TIFF tag {tag} is missing or too short");

    private sealed record Entry(int Size, long Count, long Start);
}
