using RenderFarm.Algorithms.Colors;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Filters;

internal sealed class Shade() : Operation(
    "shade", OperationKind.Neighbourhood, "Lights the input's gray as a height field, from far away.")
{
    private static readonly TrackParameter Azimuth =
        new("azimuth", -1e6, 1e6, "Where the light comes from, in degrees: 0 is the right, and 90 the top.")
        {
            Default = 135,
        };

    private static readonly TrackParameter Elevation =
        new("elevation", 0, 90, "The light's height in degrees. At 30, flat ground is 0.5, which suits hard-light.")
        {
            Default = 30,
        };

    public override IReadOnlyList<Parameter> Parameters => [Relief.Depth, Azimuth, Elevation];

    public override ImageNode Build(StepContext step) =>
        ChannelLayout.WithAlphaOf(
            new Lit(Relief.Of(step), step.Turning(Azimuth, 360), step.Track(Elevation)), step.Input);

    private sealed class Lit(Relief normals, Track azimuth, Track elevation)
        : ImageNode(normals.Shape with { Channels = 1 }, [normals], azimuth.IsAnimated || elevation.IsAnimated)
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var source = evaluator.Read(normals, target.Area);
            var (around, high) = (azimuth.At(evaluator.Frame) / 360, elevation.At(evaluator.Frame) / 360);
            var right = All((float)(ScalarMath.CosTurns(around) * ScalarMath.CosTurns(high)));
            var up = All((float)(ScalarMath.SinTurns(around) * ScalarMath.CosTurns(high)));
            var outward = All((float)ScalarMath.SinTurns(high));
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var rights = source.PaddedRow(0, y);
                var ups = source.PaddedRow(1, y);
                var outs = source.PaddedRow(2, y);
                var lit = target.PaddedRow(0, y);
                for (var x = 0; x < target.Width; x += Count)
                {
                    var light = Fma(
                        Load<float>(rights, x), right, Fma(Load<float>(ups, x), up, Load<float>(outs, x) * outward));
                    Store(lit, x, Max(light, Floats.Zero));
                }
            }
        }
    }
}
