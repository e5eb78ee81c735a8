using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Ink;

namespace RenderFarm.Algorithms.Halftone;

internal sealed class ReactionHalftone() : Operation(
    "halftone", OperationKind.Iterated, "Renders tones as the dots and stripes of a reaction-diffusion pattern.")
{
    /// <summary>A wider pattern is grown on cells of several pixels, where it has this radius.</summary>
    private const double RadiusInCells = 4;

    private const double WidestInCells = 32;

    private static readonly TrackParameter Radius = new(
        "radius", 1, 1e5, "The inhibitor's sigma; stripes repeat about every three. By default 4 where the longer side "
        + "is 2048, growing with its square root, and at least 2.")
    {
        IsLength = true,
    };

    private static readonly IntegerParameter Iterations = new(
        "iterations",
        0,
        10_000,
        "How long the pattern grows. By default 30, or 0 where iterationsPerFrame animates a still.");

    private static readonly IntegerParameter IterationsPerFrame = new(
        "iterationsPerFrame", 1, 1000, "Carries the pattern from each frame to the next, with so many more iterations.");

    private static readonly TrackParameter Noise =
        new("noise", 0, 1, "The strength of the fixed grain that starts new dots.") { Default = 0.1 };

    private static readonly IntegerParameter Angles = new(
        "angles", 0, 64, "0 for round filters, 1 for stripes in one direction, more for stripes that follow the image.")
    {
        Default = 0,
    };

    private static readonly TrackParameter Angle = new(
        "angle",
        -1e6,
        1e6,
        "The first direction, in degrees anticlockwise. By default 45 if it is the only one, else 0.");

    private static readonly TrackParameter Anisotropy =
        new("anisotropy", 0.2, 1, "An oriented filter's width over its length; less gives straighter stripes.")
        {
            Default = 0.5,
        };

    private static readonly FlagParameter InColor = new("color", "Gives red, green and blue a pattern each.");

    private static readonly ChoiceParameter<ToneMethod> Tone =
        new("tone", "Corrects the tone as the pattern grows, or trusts a calibrated weight.")
        {
            Default = ToneMethod.Feedback,
        };

    private static readonly FlagParameter Antialias = new("antialias", "Smooths the pattern's edges with grays.");

    public override IReadOnlyList<Parameter> Parameters =>
        [Radius, Iterations, IterationsPerFrame, Noise, Angles, Angle, Anisotropy, InColor, Tone, Antialias];

    public override ImageNode Build(StepContext step)
    {
        var usual = Math.Sqrt(step.AtFullSize().LongerSide / 128.0) * (step.Shrinkage?.Scale ?? 1);
        var radius = step.Has(Radius) ? step.Track(Radius) : Math.Max(2, usual);
        var grid = new WorkGrid(step.Input.Shape, radius.Least / RadiusInCells);
        var angles = step.Int(Angles);
        var settings = new HalftoneSettings(
            grid.Cells(step, Radius, radius, WidestInCells, "least radius"),
            step.Track(Noise),
            angles,
            step.Has(Angle) ? step.Track(Angle) : angles == 1 ? 45 : 0,
            step.Track(Anisotropy),
            step.Get(Tone));
        var plan = PlanOf(step);

        var tones = grid.Shrink(step.Get(InColor) ? new Paper(step.Input) : Paper.Gray(step.Input));
        var directions = angles > 1 ? Directions.Of(ChannelLayout.Gray(Upstream.ReadOften(tones, 2)), settings) : null;
        var guide = GuideStage.Of(new Grain(new WhiteNoise(tones.Shape, step.Seed), settings.Radius), tones, directions);
        var pattern = new PatternStage(guide, settings, plan);

        grid.Describe(step);
        step.Details["radius"] = Math.Round(radius.Greatest, 2);
        step.Border = (int)Math.Ceiling(settings.Reach * grid.Cell);
        return new Outline(grid.Enlarge(new PatternField(pattern, guide, settings, plan)), step.Get(Antialias));
    }

    private static IterationPlan PlanOf(StepContext step)
    {
        int? perFrame = step.Has(IterationsPerFrame) ? step.Int(IterationsPerFrame) : null;
        if (perFrame is not null && step.Loop is not null)
        {
            throw step.Refuse(IterationsPerFrame, "cannot loop: a growing pattern does not come back to its start");
        }

        if (perFrame is not null && step.Frames.Any(frame => frame < step.FirstFrame))
        {
            throw step.Refuse(
                IterationsPerFrame, $"starts at frame {step.FirstFrame}, so it has no frame {step.Frames.Min()}");
        }

        var showsGrowth = perFrame is not null && !step.Input.IsAnimated;
        return new IterationPlan((int)step.Arguments.Get(Iterations, showsGrowth ? 0 : 30), perFrame, step.FirstFrame);
    }
}
