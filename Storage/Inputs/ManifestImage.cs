using RenderFarm.Algorithms.Inputs;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs.Decoding;
using RenderFarm.Storage.Inputs.Files;

namespace RenderFarm.Storage.Inputs;

/// <summary>An input's files, with one decode stage for each page that is read.</summary>
/// <param name="jsonPath">Where the job names the image, for messages.</param>
internal sealed class ManifestImage(InputManifest manifest, IInputFiles? files, string jsonPath) : InputImage
{
    private const string Changed = "it has changed since the job was planned";

    private readonly Dictionary<int, InputFile> _byFrame = manifest.Files.ToDictionary(file => file.Frame);
    private readonly Dictionary<int, DecodeStage> _stages = [];

    public InputManifest Manifest => manifest;

    public override string Key => manifest.Key;

    /// <summary>
    /// Optimisers drop the channels that a frame does not need, so a sequence has those of all its files.
    /// </summary>
    public override IReadOnlyList<ImageShape> Pages => field ??= [.. manifest.Files[0].Pages.Select((first, page) =>
    {
        var shapes = HeadersOf(page).Select(header => header.Upright).ToList();
        var colors = shapes.Exists(shape => shape.ColorChannels == 3) ? 3 : 1;
        return first.Upright with { Channels = colors + (shapes.Exists(shape => shape.HasAlpha) ? 1 : 0) };
    })];

    public override (int First, int Last)? Frames =>
        manifest.IsSequence ? (manifest.Files[0].Frame, manifest.Files[^1].Frame) : null;

    public override Wrap? SavedWrap => manifest.Files[0].Pages[0].SavedWrap;

    public static BadJobException Refusal(string jsonPath, string name, string cause) =>
        new(jsonPath, $"cannot read '{name}': {cause}");

    public override ImageNode Read(int page, Wrap wrap, IReadOnlyList<int> frames)
    {
        // The first file sets the size, so it is always needed.
        foreach (var frame in (manifest.IsSequence ? frames : []).Prepend(manifest.Files[0].Frame))
        {
            Header(frame, page);
        }

        if (!_stages.TryGetValue(page, out var stage))
        {
            _stages[page] = stage = new DecodeStage(this, page)
            {
                Key = ContentKey.Of("decode", Key, page),
                Origin = new NodeOrigin(jsonPath, ReadImage.Op),
            };
        }

        return new DecodedImage(stage, Pages[page] with { Wrap = wrap });
    }

    /// <summary>A page's header in each file that has one that can be read.</summary>
    public IEnumerable<PageHeader> HeadersOf(int page) => manifest.Files
        .Select(file => file.Pages.ElementAtOrDefault(page)).OfType<PageHeader>().Where(header => header.Fault is null);

    public bool CanRead(int frame, int page) => FaultOf(frame, page) is null;

    /// <exception cref="BadJobException">The frame or the page is missing, or cannot be read.</exception>
    public PageHeader Header(int frame, int page) =>
        FaultOf(frame, page) is { } fault ? throw Refusal(frame, fault) : _byFrame[frame].Pages[page];

    /// <summary>Reads a frame's file, and fails unless that was the file that the job was planned with.</summary>
    /// <param name="read">Is given the file, and a check to make before it stores anything that it has read.</param>
    public void Use(int frame, Action<Stream, Action> read)
    {
        var source = files ?? throw new InvalidOperationException("This worker has no way to read input files.");
        var file = _byFrame[frame];
        var stamp = file.Stamp;
        try
        {
            Check();
            using var stream = source.Open(file.Location);
            read(stream, Check);
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            Check();
            throw Refusal(
                frame, fault is EndOfStreamException ? "it is truncated: its pixel data ends early" : fault.Message);
        }
        catch (IOException fault)
        {
            throw source is LocalInputFiles ? Refusal(frame, DiskFaults.Cause(fault)) : new InputStoreException(fault);
        }

        void Check()
        {
            var now = source.Stamp(file.Location)
                ?? throw Refusal(frame, "it has been removed since the job was planned");
            if (now != stamp)
            {
                // Saving the same bytes again does no harm.
                using var content = file.Hash is null || now.Length != stamp.Length ? null : source.Open(file.Location);
                stamp = content is not null && ImageInputs.Hash(content) == file.Hash
                    ? now
                    : throw Refusal(frame, Changed);
            }
        }
    }

    private BadJobException Refusal(int frame, string cause) =>
        Refusal(jsonPath, manifest.IsSequence ? Sequence.PathOf(manifest.Name, frame) : manifest.Name, cause);

    private string? FaultOf(int frame, int page)
    {
        if (!_byFrame.TryGetValue(frame, out var file))
        {
            return $"frame {frame} is missing; "
                + $"the sequence has {_byFrame.Count} files, from {Frames?.First} to {Frames?.Last}";
        }

        if (page >= file.Pages.Length)
        {
            return file.Pages[^1].Fault ?? $"it has no page {page}; its last is page {file.Pages.Length - 1}";
        }

        var (own, first) = (file.Pages[page].Upright, manifest.Files[0].Pages[page].Upright);
        return file.Pages[page].Fault ?? (own.Bounds == first.Bounds
            ? null
            : $"it is {own.Width}×{own.Height}, and the sequence's first file is {first.Width}×{first.Height}");
    }
}
