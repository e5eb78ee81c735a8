using System.Text.Json.Serialization;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Inputs;

internal enum InputFormat
{
    Png,
    Jpeg,
    Tiff,
    WebP,
    Gif,
    Bmp,
}

/// <summary>What planning found out about one input. It is stored with the job, so that workers probe nothing.</summary>
/// <param name="Files">One for a still; for a sequence, in rising order of frame.</param>
/// <param name="Name">The path as the job wrote it, for messages.</param>
internal sealed record InputManifest(string Name, string Key, bool IsSequence, InputFile[] Files);

/// <param name="Hash">Of the whole content, where that was quick to read.</param>
internal sealed record InputFile(int Frame, string Location, FileStamp Stamp, string? Hash, PageHeader[] Pages);

/// <summary>An image as it lies in its file, before it is turned upright.</summary>
/// <param name="Depth">Bits a decoded sample: 8, 16, or 32 for floats.</param>
internal sealed record PageHeader(InputFormat Format, int Width, int Height, int Channels, int Depth)
{
    /// <summary>As EXIF numbers them, from 1 for upright.</summary>
    public int Orientation { get; init; } = 1;

    /// <summary>The width of the rectangles that can be decoded apart.</summary>
    public int BlockWidth { get; init; } = Width;

    public int BlockHeight { get; init; } = Height;

    /// <summary>Whether the decoder holds a block's pixels all at once.</summary>
    public bool HoldsBlocks { get; init; } = true;

    /// <summary>Where a TIFF page's directory starts.</summary>
    public long Offset { get; init; }

    /// <summary>The wrap that a TIFF page declares.</summary>
    public Wrap? SavedWrap { get; init; }

    /// <summary>Why the page cannot be read. That matters only to a job that asks for it.</summary>
    public string? Fault { get; init; }

    [JsonIgnore]
    public int PixelBytes => Channels * Depth / 8;

    [JsonIgnore]
    public ImageShape Upright =>
        Orientation > 4 ? new(Height, Width, Channels, Wrap.None) : new(Width, Height, Channels, Wrap.None);

    public static PageHeader Unreadable(string fault) => new(default, 1, 1, 1, 8) { Fault = fault };
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Dictionary<string, InputManifest>))]
internal sealed partial class ManifestJson : JsonSerializerContext;
