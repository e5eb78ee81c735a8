using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Inputs;

/// <summary>An image that a job reads, and a place where the job names it.</summary>
internal sealed record ImageUse(ImageReference Reference, InputImage Image);

/// <summary>What a job's <c>image</c> steps mean for the whole job.</summary>
/// <param name="First">The value that names the first image, or null where the job reads none.</param>
/// <param name="Size">The first image's size.</param>
/// <param name="Frames">The frame set of the first sequence.</param>
/// <param name="FirstFrame">The first frame that every sequence has.</param>
internal sealed record ImageDefaults(JsonNode? First, ImageShape? Size, string? Frames, int FirstFrame);

/// <summary>The images of one job. Each is opened once, and files that are alike are one image.</summary>
internal sealed class JobImages(IImageInputs? inputs) : IImageInputs
{
    private readonly Dictionary<string, InputImage> _byPath = [];
    private readonly Dictionary<string, InputImage> _byKey = [];
    private readonly List<ImageUse> _uses = [];

    public IReadOnlyList<ImageUse> Uses => _uses;

    public InputImage Open(ImageReference reference, Limits limits)
    {
        if (!_byPath.TryGetValue(reference.Path, out var image))
        {
            var opened = inputs?.Open(reference, limits)
                ?? throw new BadJobException(reference.JsonPath, "no image can be read here");
            _byKey.TryAdd(opened.Key, opened);
            _byPath[reference.Path] = image = _byKey[opened.Key];
        }

        if (!_uses.Exists(use => use.Reference.Node == reference.Node))
        {
            _uses.Add(new ImageUse(reference, image));
        }

        return image;
    }

    /// <summary>Looks ahead at the steps. Their faults are left for when they are built.</summary>
    public ImageDefaults Survey(JsonObject document, Limits limits)
    {
        var (first, size) = ((JsonNode?)null, (ImageShape?)null);
        var sequences = new List<(int First, int Last)>();
        foreach (var step in (document[JobFields.Steps] as JsonArray ?? []).OfType<JsonObject>().Where(ReadImage.IsOpOf))
        {
            var place = new Place($"$.{JobFields.Steps}[{step.GetElementIndex()}]", []);
            var arguments = Arguments.Read(step, ReadImage.All, place);
            if (arguments.Find(ReadImage.Path) is not { } reference)
            {
                continue;
            }

            first ??= reference.Node;
            if (TryOpen(reference, limits) is { } image)
            {
                size = first == reference.Node ? image.Pages.ElementAtOrDefault(arguments.Int(ReadImage.Page)) : size;
                sequences.AddRange(image.Frames is { } range ? [range] : []);
            }
        }

        return sequences is [var (from, to), ..]
            ? new ImageDefaults(
                first, size, FormattableString.Invariant($"{from}-{to}"), sequences.Max(range => range.First))
            : new ImageDefaults(first, size, null, 0);
    }

    private InputImage? TryOpen(ImageReference reference, Limits limits)
    {
        try
        {
            return Open(reference, limits);
        }
        catch (BadJobException)
        {
            return null;
        }
    }
}
