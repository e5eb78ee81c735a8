using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Tests.Fixtures;

/// <summary>The smallest operations of the kinds that the planner treats differently, with results easy to predict.</summary>
internal static class ToyOperations
{
    public static JobEnvironment Environment { get; } = JobEnvironment.Standard with
    {
        Catalogue = new Catalogue(
        [
            .. Catalogue.Standard.Operations,
            new Toy("toy-blur", OperationKind.Neighbourhood, input => new Blur(input)),
            new Toy("toy-mirror", OperationKind.Warp, input => new Mirror(input)),
            new Toy("toy-slide", OperationKind.Iterated, input => new StageImage(new Slide(input))),
            new Toy("toy-count", OperationKind.Sequential, input => new AddCount(input, new Counter())),
        ]),
    };

    private static Tile Filled(Tile target, Func<int, int, int, float> sample)
    {
        for (var index = 0; index < target.Area.Pixels * target.Channels; index++)
        {
            var (channel, pixel) = (index % target.Channels, index / target.Channels);
            var (x, y) = (target.Area.X + pixel % target.Width, target.Area.Y + pixel / target.Width);
            target[channel, x, y] = sample(channel, x, y);
        }

        return target;
    }

    private sealed class Toy(string name, OperationKind kind, Func<ImageNode, ImageNode> build) : Operation(name, kind, "")
    {
        public override IReadOnlyList<Parameter> Parameters => [];

        public override ImageNode Build(StepContext step) => build(step.Input);
    }

    /// <summary>The mean of the pixels 20 up and left, and 20 down and right.</summary>
    private sealed class Blur(ImageNode input) : ImageNode(input.Shape, [input])
    {
        public override int? Border => 20;

        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(input, target.Area.Inflate(20));
            Filled(target, (channel, x, y) => (source[channel, x - 20, y - 20] + source[channel, x + 20, y + 20]) / 2);
        }
    }

    private sealed class Mirror(ImageNode input) : ImageNode(input.Shape, [input])
    {
        public override int? Border => null;

        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(input, target.Area with { X = Shape.Width - target.Area.Right });
            Filled(target, (channel, x, y) => source[channel, Shape.Width - 1 - x, y]);
        }
    }

    /// <summary>Moves the input's frame 0 one pixel right in each round. Frame n has had 2n rounds.</summary>
    private sealed class Slide(ImageNode input) : IteratedStage(input.Shape, [input], isAnimated: true)
    {
        public override bool CarriesState => true;

        public override Pass ResultFor(int frame) => new(this, 0, 2 * frame);

        protected override void Advance(StageTask task, Rect area, Pass? previous)
        {
            using var next = Next(task, area, previous);
            WriteTile(task, next);
        }

        private Tile Next(StageTask task, Rect area, Pass? previous)
        {
            using var evaluator = task.Evaluator();
            if (previous is null)
            {
                return evaluator.ReadInBlocks(input, area);
            }

            using var last = Read(task.Blobs, previous, area.Inflate(1));
            return Filled(Tile.Rent(area, Shape.Channels), (channel, x, y) => last[channel, x - 1, y]);
        }
    }

    /// <summary>Holds the frame's number, reached by counting.</summary>
    private sealed class Counter() : SequentialStage([], isAnimated: true)
    {
        public override bool CarriesState => true;

        public override long TaskMemory => 0;

        public override long PassBytes => sizeof(int);

        public override long TaskPixels => 1;

        public override Pass ResultFor(int frame) => new(this, 0, frame);

        protected override Blob Advance(StageTask task, Blob? last) =>
            Blob.Copy<int>([last is null ? 0 : last.As<int>()[0] + 1]);
    }

    private sealed class AddCount(ImageNode input, Counter counter) : ImageNode(input.Shape, [input, counter])
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(input, target.Area);
            using var count = evaluator.Blobs.Read(counter.ResultFor(evaluator.Frame), 0, SequentialStage.Checkpoint);
            Filled(target, (channel, x, y) => source[channel, x, y] + count.As<int>()[0]);
        }
    }
}
