using RenderFarm.Storage.Formats.Png;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>Animated PNG. Workers compress each frame exactly as they would a still.</summary>
internal sealed class ApngFormat : OutputFormat
{
    public override IReadOnlyList<string> Extensions { get; } = ["apng"];

    public override IReadOnlyList<int> Depths { get; } = [8, 16];

    public override bool IsOneFile => true;

    public override string? Refuse(ImageShape shape, int depth) => StripLayout.RefuseLongRows(shape, depth, "APNG");

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        var strips = new PngStrips(request.Image.Shape, request.Depth);
        var animation = new PngAnimation(request.Settings.Frames.Count, FrameRate.Of(request.Settings.Fps));
        var source = shared.Add(new EncodeTarget(request.Image, strips, request.Encoding), request.Origin);
        return new ClipOutput(request, source, strips.RawBytes, file => new PngJoiner(file, strips, animation));
    }
}
