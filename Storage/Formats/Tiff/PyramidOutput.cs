using RenderFarm.Algorithms.Jobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>A step's layers as the pages of one TIFF. Each page records its wrap, which collapsing depends on.</summary>
internal sealed class PyramidOutput(OutputRequest request, List<TiffLayout> pages, List<Lazy<PieceSource>> sources)
    : OutputPlan(request)
{
    public override IReadOnlyList<Stage> Stages => [.. sources.Select(source => source.Value.Stage).Distinct()];

    public override long RawBytes => pages.Sum(page => page.RawBytes);

    public static bool IsAskedFor(OutputRequest request) =>
        request.Output.Arguments.Get(JobFields.Pyramid, request.Step.SavesLayers);

    public static PyramidOutput Plan(OutputRequest request, SharedEncoding shared)
    {
        if (request.Image != request.Step.Image)
        {
            throw request.Refuse("cannot have mipmaps as well", JobFields.Pyramid);
        }

        var layers = request.Step.Layers?.Value ?? throw request.Refuse(
            $"{request.Step.Operation.Name} has no levels to save; add a pyramid step to split it", JobFields.Pyramid);

        // Only floats hold a pyramid exactly.
        request = request with { Depth = (int)request.Output.Arguments.Get(JobFields.Depth, 32) };
        var images = layers.Select(layer => layer.Page).ToList();
        var isBig = images.Sum(image => new TiffLayout(image.Shape, request.Depth).MostBytes) > uint.MaxValue;
        var pages = images.ConvertAll(
            image => new TiffLayout(image.Shape, request.Depth, isBig) { SavedWrap = image.Shape.Wrap });
        var sources = images.Zip(
            pages, (image, page) => shared.Add(new EncodeTarget(image, page, request.Encoding), request.Origin));
        return new PyramidOutput(request, pages, [.. sources]);
    }

    public override IEnumerable<FileSegment> SegmentsAt(int position, IReadOnlyList<int> frames) =>
        sources.Select((source, page) => SegmentOf(source.Value, position, frames, endsFile: page == sources.Count - 1));

    public override IFileWriter Open(string path, IOutputFolder folder) =>
        new JoinedFile(folder.Create(path), file => new TiffPagesJoiner(file, pages));
}

/// <summary>Writes a TIFF from the pieces of one page after another.</summary>
internal sealed class TiffPagesJoiner : IPieceJoiner
{
    private readonly Queue<TiffLayout> _waiting;
    private TiffJoiner _page;

    public TiffPagesJoiner(Stream file, IEnumerable<TiffLayout> pages)
    {
        _waiting = new Queue<TiffLayout>(pages);
        TiffDirectory.WriteFileHeader(file, _waiting.Peek().IsBig);
        _page = new TiffJoiner(file, _waiting.Dequeue());
    }

    public void Append(ReadOnlySpan<byte> piece)
    {
        _page.Append(piece);

        // Starting the next page at once lets Finish notice one that is missing.
        if (_page.IsWhole && _waiting.TryDequeue(out var next))
        {
            _page = _page.Continue(next);
        }
    }

    public void Finish() => _page.Finish();
}
