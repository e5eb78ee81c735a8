using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Tone;

internal sealed class Colorspace() : Operation(
    "colorspace", OperationKind.Point, "Converts between sRGB and linear light, or to gray.")
{
    private static readonly ChoiceParameter<Space> To =
        new("to", "linear reads its input as sRGB, and srgb as linear. gray weighs the channels as Rec. 709 does.")
        {
            Default = Space.Gray,
        };

    private enum Space
    {
        Gray,
        Linear,
        Srgb,
    }

    public override IReadOnlyList<Parameter> Parameters => [To];

    public override ImageNode Build(StepContext step) => step.Get(To) switch
    {
        Space.Linear => new CurveNode<SrgbToLinear>(step.Input, default(SrgbToLinear)),
        Space.Srgb => new CurveNode<LinearToSrgb>(step.Input, default(LinearToSrgb)),
        _ => ChannelLayout.GrayAndAlpha(step.Input),
    };
}
