using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// The last iteration, stopped before its field is cut into black and white. The field is smooth, so it can be enlarged
/// and antialiased, which the stored pattern cannot.
/// </summary>
internal sealed class PatternField(PatternStage pattern, GuideStage guide, HalftoneSettings settings, IterationPlan plan)
    : ImageNode(guide.Shape with { Channels = guide.Colors }, [pattern, guide])
{
    public override double Cost => 45;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var frame = evaluator.Frame;
        var reaction = evaluator.Remember(this, () => new Reaction(Shape, settings, frame));
        var region = target.Area.Inflate(reaction.Reach);
        using var guiding = guide.Read(evaluator.Blobs, guide.ResultFor(frame), region);
        if (plan.TotalAt(frame) == 0)
        {
            using var inside = guiding.View(target.Area);
            FillStart(inside, target);
            return;
        }

        using var state = pattern.Read(evaluator.Blobs, pattern.ResultFor(frame), region);
        for (var color = 0; color < target.Channels; color++)
        {
            using var next = reaction.Next(state, 2 * color, guiding, color, target.Area, cuts: false);
            next.CopyChannel(0, target, color);
        }
    }

    [MethodImpl(Kernel)]
    private static void FillStart(Tile guiding, Tile target)
    {
        for (var color = 0; color < target.Channels; color++)
        {
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                for (var x = 0; x < target.Width; x += Count)
                {
                    var tone = Load<float>(guiding.PaddedRow(GuideStage.FirstTone + color, y), x);
                    Store(
                        target.PaddedRow(color, y),
                        x,
                        tone - Load<float>(guiding.PaddedRow(GuideStage.GrainChannel, y), x));
                }
            }
        }
    }
}
