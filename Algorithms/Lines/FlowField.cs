using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Ink;
using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

internal enum FlowView
{
    Streaks,
    Arrows,
    Vectors,
}

internal sealed class FlowField() : Operation(
    "flow-field", OperationKind.Neighbourhood, "Shows the flow along an image's edges that line-drawing follows.")
{
    /// <summary>A wider flow is smoothed on cells of several pixels, where it has this radius.</summary>
    private const double RadiusInCells = 5;

    private const double StreakCells = 6;
    private const double ArrowCells = 16;

    private static readonly ChoiceParameter<FlowView> Show = new(
        "show", "Noise combed along the flow, a grid of arrows, or unit tangents as x, y and 0, with y downward.")
    {
        Default = FlowView.Streaks,
    };

    private static readonly TrackParameter Spacing = new(
        "spacing", 4, 1e5, "The distance between arrows. By default 16, and more on a large image.")
    {
        IsLength = true,
        IsFixed = true,
    };

    public override IReadOnlyList<Parameter> Parameters => [Show, TangentFlow.Radius, TangentFlow.Iterations, Spacing];

    public override ImageNode Build(StepContext step)
    {
        var radius =
            step.Has(TangentFlow.Radius) ? step.Track(TangentFlow.Radius) : RadiusInCells * TangentFlow.ScaleOf(step);
        var grid = new WorkGrid(step.Input.Shape, radius.Least / RadiusInCells);
        var flow = TangentFlow.Of(
            Upstream.ReadOften(grid.Shrink(Paper.Gray(step.Input)), 2.5),
            grid.Cells(step, TangentFlow.Radius, radius, TangentFlow.Widest, "least flowRadius"),
            step.Int(TangentFlow.Iterations));
        grid.Describe(step);
        return step.Get(Show) switch
        {
            FlowView.Arrows =>
                new Arrows(step.Input.Shape, flow, step.Has(Spacing) ? step.Pixels(Spacing) : ArrowCells * grid.Cell),

            // Neighbouring tangents may point opposite ways, so they are repeated and not blended.
            FlowView.Vectors =>
                grid.Enlarge(
                    new PackedChannels(flow.Shape, [new(flow, 0), new(flow, 1), ChannelSource.Of(0)]), Filter.Box),
            _ => grid.Enlarge(new Streaks(new AlongFlow(new WhiteNoise(flow.Shape, step.Seed), flow, StreakCells), flow)),
        };
    }

    /// <summary>Combed noise with its contrast restored, and plain gray where there is no flow.</summary>
    private sealed class Streaks(AlongFlow combed, ImageNode flow) : ImageNode(combed.Shape, [combed, flow])
    {
        private const float Contrast = 4;

        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var noise = evaluator.Read(combed, target.Area);
            using var tangents = evaluator.Read(flow, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                for (var x = 0; x < target.Width; x += Count)
                {
                    var (right, down) =
                        (Load<float>(tangents.PaddedRow(0, y), x), Load<float>(tangents.PaddedRow(1, y), x));
                    var contrast = Fma(right, right, down * down) * All(Contrast);
                    var gray = Fma(Load<float>(noise.PaddedRow(0, y), x) - All(0.5f), contrast, All(0.5f));
                    Store(target.PaddedRow(0, y), x, Clamp(gray, 0, 1));
                }
            }
        }
    }
}
