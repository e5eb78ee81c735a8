namespace RenderFarm.Algorithms.Geometry;

internal sealed class Crop() : Operation(
    "crop",
    OperationKind.Warp,
    "Cuts out a rectangle of the step's width and height. With neither, a wrapped image rolls and another loses x and y.")
{
    private static readonly TrackParameter X =
        new("x", -1e8, 1e8, "Moves the rectangle right, in whole pixels.") { Default = 0, IsLength = true };

    private static readonly TrackParameter Y =
        new("y", -1e8, 1e8, "Moves the rectangle down, in whole pixels.") { Default = 0, IsLength = true };

    private static readonly ChoiceParameter<Anchor> From =
        new("anchor", "Where the rectangle lies before it is moved.") { Default = Anchor.TopLeft };

    public override IReadOnlyList<Parameter> Parameters => [X, Y, From];

    public override Sizing Sizing => Sizing.Canvas;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var (x, y) = (step.Track(X, source.Width), step.Track(Y, source.Height));
        var (left, width) = Fit(X, x, step.Get(From).LeftOf(source.Width - step.Width), step.StatesWidth, Wrap.X);
        var (top, height) = Fit(Y, y, step.Get(From).Above(source.Height - step.Height), step.StatesHeight, Wrap.Y);
        var shape = new ImageShape(width, height, source.Channels, step.WrapOr(Window.WrapLeft(source, width, height)));
        return new Window(step.Input, shape, left, top);

        (Track Start, int Length) Fit(Parameter parameter, Track move, int anchored, bool isStated, Wrap axis)
        {
            var (side, length) = axis == Wrap.X ? (source.Width, step.Width) : (source.Height, step.Height);
            var start = move.Map(value => value + anchored);
            if ((source.Wrap & axis) != 0 || move.IsAnimated)
            {
                return (start, length);
            }

            var first = (int)Math.Floor(start.At(0) + 0.5);
            return first < side && first + length > 0
                ? (start, isStated ? length : side - Math.Max(first, 0))
                : throw step.Refuse(
                    parameter, $"puts the rectangle outside the image, which is {source.Width}×{source.Height}");
        }
    }
}
