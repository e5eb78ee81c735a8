using RenderFarm.Algorithms.Ink;
using RenderFarm.Algorithms.Resampling;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>Coherent Line Drawing, by Kang, Lee and Chui (2007).</summary>
internal sealed class LineDrawing() : Operation(
    "line-drawing", OperationKind.Neighbourhood, "Draws an image's edges as smooth black lines on white.")
{
    private const double WidestInCells = 8;

    /// <summary>More passes than this are split between stages, which would each work out the flow again.</summary>
    private const int MostFusedPasses = 4;

    private static readonly TrackParameter SigmaC = new(
        "sigmaC", 0.3, 1e4, "The width of lines. By default 1 for each 1024 pixels of the longer side, and at least 1. "
        + "The defaults of sigmaM and flowRadius grow with it.")
    {
        IsLength = true,
    };

    private static readonly TrackParameter SigmaM = new(
        "sigmaM", 0, 1e5, "How far lines are joined up along the flow. By default 3, and more on a large image.")
    {
        IsLength = true,
    };

    private static readonly TrackParameter SigmaRatio =
        new("sigmaRatio", 1.05, 5, "The surround's sigma over sigmaC.") { Default = 1.6 };

    private static readonly TrackParameter Rho =
        new("rho", 0, 1, "The surround's weight; nearer 1 finds fainter lines, and noise.") { Default = 0.99 };

    private static readonly TrackParameter Tau = new("tau", 0, 1, "The threshold; more draws more.") { Default = 0.5 };

    private static readonly IntegerParameter Iterations = new(
        "iterations", 0, 16, "Passes of the filter, at least one. Each paints the last one's lines on the image first.")
    {
        Default = 2,
    };

    private static readonly FlagParameter Antialias =
        new("antialias", "Smooths the lines' edges with grays.") { Default = true };

    public override IReadOnlyList<Parameter> Parameters =>
        [TangentFlow.Radius, TangentFlow.Iterations, SigmaC, SigmaM, SigmaRatio, Rho, Tau, Iterations, Antialias];

    public override ImageNode Build(StepContext step)
    {
        var width = step.Has(SigmaC) ? step.Track(SigmaC) : TangentFlow.ScaleOf(step);
        var grid = new WorkGrid(step.Input.Shape, width.Least);
        var filter = new LineFilter(
            grid.Cells(step, SigmaC, width, WidestInCells, "least sigmaC"),
            step.Track(SigmaRatio),
            step.Track(Rho),
            step.Track(Tau));
        var length = Cells(SigmaM, 3, AlongFlow.Longest);
        var passes = Math.Max(1, step.Int(Iterations));

        var gray = Upstream.ReadOften(grid.Shrink(Paper.Gray(step.Input)), 2.5);
        var flow = TangentFlow.Of(
            gray, Cells(TangentFlow.Radius, 5, TangentFlow.Widest), step.Int(TangentFlow.Iterations));
        flow.MustBeStored |= passes > MostFusedPasses;
        var lines = Filtered(gray);
        for (var pass = 1; pass < passes; pass++)
        {
            lines = Filtered(new Painted(gray, lines));
        }

        grid.Describe(step);
        step.Details["sigmaC"] = Math.Round(width.Greatest, 2);
        return new Outline(grid.Enlarge(lines, Filter.Cubic), step.Get(Antialias));

        Track Cells(TrackParameter parameter, double fallback, double most) =>
            step.Has(parameter) ? grid.Cells(step, parameter, step.Track(parameter), most, SigmaC.Name) : fallback;

        AlongFlow Filtered(ImageNode image) => new(new AcrossFlow(image, flow, filter), flow, length);
    }

    /// <summary>The image, black where there is a line.</summary>
    private sealed class Painted(ImageNode gray, ImageNode lines) : ImageNode(gray.Shape, [gray, lines])
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var field = evaluator.Read(lines, target.Area);
            using var source = evaluator.Read(gray, target.Area);
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                ReadOnlySpan<float> responses = field.PaddedRow(0, y);
                ReadOnlySpan<float> grays = source.PaddedRow(0, y);
                var row = target.PaddedRow(0, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(row, x, Load(grays, x) * Outline.Of(Load(responses, x)));
                }
            }
        }
    }
}
