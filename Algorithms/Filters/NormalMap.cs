using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Tone;

namespace RenderFarm.Algorithms.Filters;

internal sealed class NormalMap() : Operation(
    "normal-map", OperationKind.Neighbourhood, "The tangent-space normals of the input's gray as a height field.")
{
    private static readonly ChoiceParameter<Convention> Green =
        new("convention", "Green points up for OpenGL, and down for DirectX.")
        {
            Names = ["opengl", "directx"],
            Default = Convention.OpenGL,
        };

    private enum Convention
    {
        OpenGL,
        DirectX,
    }

    public override IReadOnlyList<Parameter> Parameters => [Relief.Depth, Green];

    public override ImageNode Build(StepContext step)
    {
        var plain = new PolynomialCurve([0.5f, 0.5f]);
        var green = step.Get(Green) == Convention.DirectX ? new PolynomialCurve([-0.5f, 0.5f]) : plain;
        var encoded = new CurveNode<PolynomialCurve>(Relief.Of(step), (_, channel) => channel == 1 ? green : plain);
        return ChannelLayout.WithAlphaOf(encoded, step.Input);
    }
}
