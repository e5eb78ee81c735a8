using RenderFarm.Algorithms.Colors;

namespace RenderFarm.Algorithms.Filters;

internal sealed class Blur() : Operation(
    "blur", OperationKind.Neighbourhood, "A Gaussian blur, which costs no more when it is wide.")
{
    private static readonly TrackParameter Sigma =
        new("sigma", 0, 1e7, "The Gaussian's standard deviation.") { Default = 2, IsLength = true };

    public override IReadOnlyList<Parameter> Parameters => [Sigma];

    public override ImageNode Build(StepContext step)
    {
        var sigma = step.Track(Sigma);
        return sigma.Greatest > 0 ? Alpha.Filtered(step.Input, image => BlurNode.Of(image, sigma)) : step.Input;
    }
}
