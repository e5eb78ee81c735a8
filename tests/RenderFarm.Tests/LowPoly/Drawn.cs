using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Drawing;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.LowPoly;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Tests.Filters;

namespace RenderFarm.Tests.LowPoly;

/// <summary>What low-poly makes of a picture: its pixels and its triangles.</summary>
internal sealed record Drawn(PlainImage Pixels, IReadOnlyList<ColoredTriangle> Triangles)
{
    /// <summary>The corners that are not on the image's border.</summary>
    public HashSet<Vertex> Points =>
    [
        .. Triangles.SelectMany(triangle => triangle.Shape.Corners())
            .Where(point => point.X > 0 && point.Y > 0 && point.X < Pixels.Shape.Width && point.Y < Pixels.Shape.Height),
    ];

    /// <param name="members">The step's parameters, without brackets.</param>
    public static Drawn From(PlainImage picture, string members = "", int frame = 0)
    {
        var environment = JobEnvironment.Standard with
        {
            Catalogue = new Catalogue([new Given(picture), new LowPolyOperation()])
        };
        var text = TestJob.Text($$"""{ "op": "given" }, { "op": "low-poly", {{members}} }""");
        var image = TestJob.Compile(text, environment).Steps[^1].Image;
        using var run = new MemoryRun();
        var pixels = Evaluate(image, run, frame);
        var drawing = (IVectorDrawing)image;
        return new Drawn(pixels, [.. Enumerable.Range(0, drawing.Groups).SelectMany(group => drawing.Read(run, frame, group))]);
    }

    public static ImageNode NodeOf(PlainImage picture) => new GivenImage(picture);

    public static PlainImage Evaluate(ImageNode image, MemoryRun run, int frame = 0)
    {
        StageGraph.Seal([image], null, severalFrames: false);
        using var tile = run.Render(image, image.Shape.Bounds, frame);
        return new PlainImage(image.Shape, (channel, x, y) => tile[channel, x, y]);
    }

    private sealed class Given(PlainImage picture) : Operation("given", OperationKind.Generator, "")
    {
        public override IReadOnlyList<Parameter> Parameters => [];

        public override ImageNode Build(StepContext step) => NodeOf(picture);
    }

    private sealed class GivenImage(PlainImage picture) : ImageNode(picture.Shape, [])
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            for (var row = 0; row < target.Height * target.Channels; row++)
            {
                var (channel, y) = (row / target.Height, target.Area.Y + row % target.Height);
                for (var x = target.Area.X; x < target.Area.Right; x++)
                {
                    target[channel, x, y] = (float)picture[channel, x, y];
                }
            }
        }
    }
}
