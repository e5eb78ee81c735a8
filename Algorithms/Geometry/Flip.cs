using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Geometry;

internal sealed class Flip() : Operation("flip", OperationKind.Warp, "Mirrors the image, or turns it by right angles.")
{
    private static readonly ChoiceParameter<Direction> Way =
        new("direction", "Horizontal swaps left and right, both is a half turn, and diagonal swaps x and y.")
        {
            Default = Direction.Vertical,
        };

    private enum Direction
    {
        Horizontal,
        Vertical,
        Both,
        Diagonal,
        Clockwise,
        Counterclockwise,
    }

    public override IReadOnlyList<Parameter> Parameters => [Way];

    public override Sizing Sizing => Sizing.ResizeResult;

    public override ImageNode Build(StepContext step) => step.Get(Way) switch
    {
        Direction.Horizontal => new Mirrored(step.Input, x: true, y: false),
        Direction.Vertical => new Mirrored(step.Input, x: false, y: true),
        Direction.Both => new Mirrored(step.Input, x: true, y: true),
        Direction.Diagonal => new Transposed(step.Input),
        Direction.Clockwise => new Mirrored(new Transposed(step.Input), x: true, y: false),
        _ => new Mirrored(new Transposed(step.Input), x: false, y: true),
    };

    private sealed class Mirrored(ImageNode image, bool x, bool y) : ImageNode(image.Shape, [image])
    {
        public override int? Border => null;

        public override double Cost => 0.3 * Shape.Channels;

        public override void Render(Evaluator evaluator, Tile target)
        {
            var area = target.Area;
            var mirrored =
                area with { X = x ? Shape.Width - area.Right : area.X, Y = y ? Shape.Height - area.Bottom : area.Y };
            using var source = evaluator.Read(image, mirrored);
            for (var channel = 0; channel < target.Channels; channel++)
            {
                for (var row = area.Y; row < area.Bottom; row++)
                {
                    var to = target.Row(channel, row);
                    source.Row(channel, y ? Shape.Height - 1 - row : row).CopyTo(to);
                    if (x)
                    {
                        to.Reverse();
                    }
                }
            }
        }
    }

    private sealed class Transposed(ImageNode image) : ImageNode(Swap(image.Shape), [image])
    {
        public override int? Border => null;

        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(image, new Rect(target.Area.Y, target.Area.X, target.Height, target.Width));
            for (var channel = 0; channel < target.Channels; channel++)
            {
                Copy(source, target, channel);
            }
        }

        private static ImageShape Swap(ImageShape shape) => new(
            shape.Height,
            shape.Width,
            shape.Channels,
            (shape.WrapsX ? Wrap.Y : Wrap.None) | (shape.WrapsY ? Wrap.X : Wrap.None));

        [MethodImpl(Kernel)]
        private static void Copy(Tile source, Tile target, int channel)
        {
            var from = source.Plane(channel);
            var to = target.Plane(channel);
            for (var x = 0; x < target.Width; x += Count)
            {
                var rows = Vector512.Min(Indices + All(x), All(source.Height - 1)) * All(source.Stride);
                for (var row = 0; row < target.Height; row++)
                {
                    Store(to, row * target.Stride + x, Gather(from, rows + All(row)));
                }
            }
        }
    }
}
