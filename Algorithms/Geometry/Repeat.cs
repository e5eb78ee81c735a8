namespace RenderFarm.Algorithms.Geometry;

internal sealed class Repeat() : Operation(
    "repeat", OperationKind.Warp, "Lays copies side by side, in columns and rows or to fill the step's width and height.")
{
    private static readonly IntegerParameter Columns = new("columns", 1, 1 << 20, "Copies across.") { Default = 2 };

    private static readonly IntegerParameter Rows = new("rows", 1, 1 << 20, "Copies down.") { Default = 2 };

    public override IReadOnlyList<Parameter> Parameters => [Columns, Rows];

    public override Sizing Sizing => Sizing.Canvas;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var (width, height) = (Side(Columns, step.StatesWidth, step.Width), Side(Rows, step.StatesHeight, step.Height));
        var shape = new ImageShape(width, height, source.Channels, step.WrapOr(Window.WrapLeft(source, width, height)));
        var copied = Upstream.ReadOften(step.Input, (double)shape.Bounds.Pixels / source.Bounds.Pixels);
        return new Window(Window.Rewrap(copied, Wrap.Both), shape, 0, 0);

        int Side(IntegerParameter copies, bool isStated, int side)
        {
            if (isStated)
            {
                return step.Has(copies)
                    ? throw step.Refuse(copies, "cannot be given beside the side that it sets")
                    : side;
            }

            var length = step.Get(copies) * side;
            return length <= Math.Min(step.Limits.Side, int.MaxValue)
                ? (int)length
                : throw step.Refuse(copies, $"gives {length} pixels, more than the limit of {step.Limits.Side} a side");
        }
    }
}
