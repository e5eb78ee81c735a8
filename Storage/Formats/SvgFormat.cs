using RenderFarm.Algorithms.Drawing;
using RenderFarm.Storage.Formats.Svg;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>A step's own shapes, for the steps that draw any.</summary>
internal sealed class SvgFormat : OutputFormat
{
    public override IReadOnlyList<string> Extensions => ["svg"];

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        // A step that has nothing to do hands on its input's node, and must still be refused.
        var operation = request.Step.Operation.Name;
        if (request.Image is not IVectorDrawing drawing || request.Image.Origin.Operation != operation)
        {
            throw request.Refuse($"svg holds the shapes of a low-poly step, and {operation} gives only pixels");
        }

        var stage = new SvgStage(drawing, request.Image.Shape, request.Settings.Name);
        return new StillOutput(request, request.Own(stage, $"titled {request.Settings.Name}"));
    }
}
