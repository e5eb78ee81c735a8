using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Colors;
using static RenderFarm.Algorithms.Turing.TuringParameters;

namespace RenderFarm.Algorithms.Turing;

/// <summary>Jonathan McCabe's cyclic symmetric multi-scale Turing patterns.</summary>
internal sealed class TuringPattern() : Operation(
    "turing", OperationKind.Iterated, "Multi-scale Turing patterns, grown from noise or from an image.")
{
    public override IReadOnlyList<Parameter> Parameters => All;

    public override InputUse Input => InputUse.Optional;

    public override ImageNode Build(StepContext step)
    {
        var rule = new TuringRule(step);
        var shape = new ImageShape(step.Width, step.Height, rule.Channels, WrapOf(step, rule));
        step.RefuseUnused(step.OptionalInput is null ? [TuringParameters.Noise] : [], "without an input");
        var picture = step.OptionalInput is { } input ? ChannelLayout.Convert(input, 3) : null;
        var start = new TuringStart(shape, step.Seed, picture, (float)step.Get(TuringParameters.Noise), rule.KeepsShares);

        step.Border = rule.Border;
        step.Details["scales"] = new JsonArray([.. rule.Scales.Select(scale => new JsonObject
        {
            [Inner.Name] = rule.Means[scale.Activator].Radius,
            [Outer.Name] = rule.Means[scale.Inhibitor].Radius,
            [Step.Name] = scale.Step,
        })]);

        // A pass's round is its count of iterations, so how many are asked for only picks among the passes.
        var stage = new TuringStage(start, rule, GrowthOf(step));
        Parameter[] unusedColors =
            rule.KeepsShares ? [Colored, ScaleColor] : rule.IsColored ? [] : [Colored, Drift, ScaleColor];
        step.Unaffected = (stage, [Iterations, PerFrame, .. unusedColors]);
        return new TuringPicture(stage, rule);
    }

    private static Growth GrowthOf(StepContext step)
    {
        var growsFromNothing = step.Has(PerFrame) && step.Int(PerFrame) > 0 && !step.Has(Iterations);
        var growth = new Growth(step.FirstFrame, growsFromNothing ? 0 : step.Int(Iterations), step.Int(PerFrame));
        if (growth.PerFrame == 0)
        {
            return growth;
        }

        if (step.Loop is not null)
        {
            throw new BadJobException(
                $"$.{JobFields.Loop.Name}",
                $"turing cannot loop, since a simulation never comes back; set its {PerFrame.Name} to 0 for a still");
        }

        var (first, last) = (step.Frames.Min(), step.Frames.Max());
        var fault = first < step.FirstFrame ? $"turing starts at frame {step.FirstFrame}, so it has no frame {first}"
            : growth.At(last) > MostIterations
                ? $"frame {last} needs {growth.At(last)} iterations, more than the limit of {MostIterations}"
            : null;
        return fault is null ? growth : throw new BadJobException($"$.{JobFields.Frames.Name}", fault);
    }

    /// <summary>A rotation keeps a torus a torus only if it is a half turn, or a quarter turn of a square.</summary>
    private static Wrap WrapOf(StepContext step, TuringRule rule)
    {
        if (rule.Orders.Max() > 1 && step.LongerSide > Rotations.LargestSide)
        {
            throw step.Refuse(Order, $"works up to a limit of {Rotations.LargestSide} pixels a side");
        }

        var quarterTurnsFit = step.Width == step.Height && step.Wrap is Wrap.Both;
        var unfit = rule.Orders.FirstOrDefault(order => order > 2 && !(order == 4 && quarterTurnsFit));
        if (unfit == 0)
        {
            return step.Wrap;
        }

        // An input's wrap is no request of the user's.
        var isAsked =
            step.StatedWrap is not (null or Wrap.None) && (step.OptionalInput is null || step.Has(JobFields.Wrapping));
        return isAsked
            ? throw step.Refuse(Order, $"a symmetry of {unfit} cannot wrap; only 2 can, or 4 on a square that wraps both ways")
            : Wrap.None;
    }
}
