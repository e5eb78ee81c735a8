using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Geometry;

internal sealed class Pad() : Operation(
    "pad", OperationKind.Warp, "Adds margins, or places the image on a canvas of the step's width and height.")
{
    private static readonly TrackParameter Margin = Length("margin", "The margin on each side that has none of its own.");
    private static readonly TrackParameter Left = Length("left", "The left margin.");
    private static readonly TrackParameter Top = Length("top", "The top margin.");
    private static readonly TrackParameter Right = Length("right", "The right margin.");
    private static readonly TrackParameter Bottom = Length("bottom", "The bottom margin.");

    private static readonly ChoiceParameter<Anchor> Placing =
        new("anchor", "Where the image lies on a canvas, inside any margins.") { Default = Anchor.Center };

    private static readonly ColorParameter Fill =
        new("color", "The margins' colour: by default black, or transparent around an image with alpha.");

    private static readonly FlagParameter Extend =
        new("extend", "Continues the image instead: a wrapped axis repeats, and another holds its edge.");

    public override IReadOnlyList<Parameter> Parameters => [Margin, Left, Top, Right, Bottom, Placing, Fill, Extend];

    public override Sizing Sizing => Sizing.Canvas;

    public override ImageNode Build(StepContext step)
    {
        var source = step.Input.Shape;
        var (left, right) = (Pixels(Left, source.Width), Pixels(Right, source.Width));
        var (top, bottom) = (Pixels(Top, source.Height), Pixels(Bottom, source.Height));
        var width = step.StatesWidth ? step.Width : left + source.Width + right;
        var height = step.StatesHeight ? step.Height : top + source.Height + bottom;
        left += step.Get(Placing).LeftOf(width - left - source.Width - right);
        top += step.Get(Placing).Above(height - top - source.Height - bottom);
        if (step.Get(Extend))
        {
            var wrap = step.WrapOr(Window.WrapLeft(source, width, height));
            return step.Has(Fill)
                ? throw step.Refuse(Fill, "would not show, since extend is set")
                : new Window(step.Input, new ImageShape(width, height, source.Channels, wrap), -left, -top);
        }

        var color = step.Arguments.Get(Fill, source.HasAlpha ? Color.Transparent : Color.Black);
        var image = ChannelLayout.Convert(step.Input, ChannelLayout.Covering(source.Channels, color.Channels));
        var untouched = (width == source.Width && left == 0 ? Wrap.X : Wrap.None)
            | (height == source.Height && top == 0 ? Wrap.Y : Wrap.None);
        var shape = new ImageShape(width, height, image.Shape.Channels, step.WrapOr(source.Wrap & untouched));
        return new Padded(image, shape, source.Bounds.Offset(left, top), color);

        int Pixels(TrackParameter own, int side) => (int)(0.5 + (step.Has(own)
            ? step.Pixels(own, side)
            : step.Has(Margin) ? step.Pixels(Margin, Math.Max(source.Width, source.Height)) : 0));
    }

    private static TrackParameter Length(string name, string summary) =>
        new(name, 0, 1e8, summary) { IsLength = true, IsFixed = true };
}
