using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Geometry;
using RenderFarm.Algorithms.Pyramids;
using RenderFarm.Algorithms.Tone;
using static RenderFarm.Algorithms.Noise.Fractal.FractalParameters;

namespace RenderFarm.Algorithms.Noise.Fractal;

internal sealed class FractalNoise() : Operation(
    "fractal-noise", OperationKind.Generator, "Grids of random values, each enlarged to the image and summed by weight.")
{
    public override IReadOnlyList<Parameter> Parameters => All;

    public override ImageNode Build(StepContext step)
    {
        var octaves = OctaveLadder.Build(step);
        step.Details["octaves"] = new JsonArray([.. octaves.Select(octave => Describe(octave, step))]);

        var shape = step.Shape(step.Get(Gray) ? 1 : octaves.Max(octave => octave.Grid.Saved?.Shape.ColorChannels ?? 3));
        var filter = step.Get(Enlarging);
        var alone = new Lazy<ImageNode[]>(() => [.. octaves.Select(EnlargeAlone)]);
        step.Layers = () => [.. octaves.Zip(alone.Value, (octave, enlarged) =>
            new Layer(new GridImage(octave.Grid, shape), enlarged, Describe(octave, step)))];

        ImageNode sum = step.Get(Absolute) || step.Get(LevelEach) != AutoLevel.Off || step.Has(Each)
            ? new WeightedSum(alone.Value, [.. octaves.Select(octave => octave.Weight)], middle: 0.5f, start: 0.5f)
            : new OctaveSum(shape, octaves, filter);
        if (step.Get(Linear))
        {
            sum = new CurveNode<LinearToSrgb>(sum, default(LinearToSrgb));
        }

        return AutoTone.Apply(sum, step.Get(Level), step.Get(Gamma), heldAt: step.FirstFrame);

        ImageNode EnlargeAlone(Octave octave)
        {
            var enlarged = new OctaveSum(shape, [octave with { Weight = OctaveWeight.Whole }], filter);
            var levelled = AutoTone.Apply(enlarged, step.Get(LevelEach), gamma: false, heldAt: step.FirstFrame);
            var folded = step.Get(Absolute) ? new CurveNode<FoldUp>(levelled, default(FoldUp)) : levelled;
            if (!step.Has(Each))
            {
                return folded;
            }

            var changed = step.Run(step.Get(Each), folded, octave.Number);
            return changed.Shape.Bounds == shape.Bounds
                ? Window.Rewrap(ChannelLayout.Convert(changed, changed.Shape.ColorChannels), shape.Wrap)
                : throw step.Refuse(
                    Each,
                    $"must leave an octave at {shape.Width}×{shape.Height}, "
                    + $"not {changed.Shape.Width}×{changed.Shape.Height}");
        }
    }

    private static JsonObject Describe(Octave octave, StepContext step)
    {
        var details = new JsonObject
        {
            ["block"] = octave.Block,
            ["width"] = octave.Grid.Width,
            ["height"] = octave.Grid.Height,
            ["weight"] = octave.Weight.At(0),
        };
        if (octave.Motion.IsAnimated)
        {
            // Keyframed rates show as their mean over the loop, or else over the first frame.
            var frames = step.Loop ?? 1;
            details[Dx.Name] = octave.Motion.X.Total(step.FirstFrame + frames) / frames;
            details[Dy.Name] = octave.Motion.Y.Total(step.FirstFrame + frames) / frames;
            details[ColorCycle.Name] = octave.Motion.Cycle.Total(step.FirstFrame + frames) / frames;
        }

        return details;
    }

    private readonly struct FoldUp : ICurve
    {
        [MethodImpl(Lanes.Inline)]
        public Floats Map(Floats value) => Vector512.Abs(value - Lanes.All(0.5f)) + Lanes.All(0.5f);
    }
}
