using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Tests.Fluid;

/// <summary>Renders a fluid that starts from a formula, which its parameters can name as the step "given".</summary>
internal static class FluidJobs
{
    /// <summary>A channel's value at a place, in units of the longer side.</summary>
    public delegate double Formula(int channel, double x, double y);

    public static Tile Render(string parameters, string settings, int frame = 0, Formula? given = null) => TestJob.Render(
        $$"""{ "id": "given", "op": "formula" }, { "op": "fluid", {{parameters}} }""",
        settings,
        frame,
        environment: JobEnvironment.Standard with
        {
            Catalogue = new Catalogue([.. Catalogue.Standard.Operations, new Given(given ?? ((_, _, _) => 0))]),
        });

    public static string Job(int width, int height, string wrap) => $"{TestJob.Size(width, height)}, \"wrap\": \"{wrap}\"";

    /// <summary>The sum of a measure of every sample. It disposes the image.</summary>
    public static double Sum(Tile image, Func<double, double> measure)
    {
        using (image)
        {
            return image.Samples().Sum(sample => measure(sample));
        }
    }

    private sealed class Given(Formula formula) : Operation("formula", OperationKind.Generator, "")
    {
        public override IReadOnlyList<Parameter> Parameters => [];

        public override ImageNode Build(StepContext step) => new Drawn(step.Shape(3), step.LongerSide, formula);
    }

    private sealed class Drawn(ImageShape shape, int side, Formula formula) : ImageNode(shape, [])
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            for (var index = 0; index < target.Area.Pixels * 3; index++)
            {
                var (x, y) = (target.Area.X + index / 3 % target.Width, target.Area.Y + index / 3 / target.Width);
                target[index % 3, x, y] = (float)formula(index % 3, (x + 0.5) / side, (y + 0.5) / side);
            }
        }
    }
}
