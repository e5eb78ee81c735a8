using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Filters;

internal sealed class LocalContrast() : Operation(
    "local-contrast",
    OperationKind.Neighbourhood,
    "Pushes each pixel away from a blur of the image. A narrow one sharpens.")
{
    private static readonly TrackParameter Sigma =
        new("sigma", 0, 1e7, "The blur's standard deviation.") { Default = Track.Percent(5), IsLength = true };

    private static readonly TrackParameter Amount =
        new("amount", -1, 100, "How much of its difference from the blur a pixel gains.") { Default = 1 };

    public override IReadOnlyList<Parameter> Parameters => [Sigma, Amount];

    public override ImageNode Build(StepContext step)
    {
        var (sigma, amount, colors) = (step.Track(Sigma), step.Track(Amount), step.Input.Shape.ColorChannels);
        var blurred = ChannelLayout.Convert(Alpha.Filtered(step.Input, image => BlurNode.Of(image, sigma)), colors);
        var pushed = new BlendNode(ChannelLayout.Convert(step.Input, colors), blurred, BlendMode.Mix, amount.Times(-1));
        return ChannelLayout.WithAlphaOf(pushed, step.Input);
    }
}
