namespace RenderFarm.Algorithms.Fluid;

/// <summary>
/// Cuts a simulation's steps into rounds of at most <paramref name="Run"/>, so that every frame ends a round. Round 0
/// is the first state, before any step.
/// </summary>
internal sealed record Timeline(int FirstFrame, int Warmup, int StepsPerFrame, int Run)
{
    private int WarmupRounds => ScalarMath.DivideUp(Warmup, Run);

    private int FrameRounds => ScalarMath.DivideUp(StepsPerFrame, Run);

    /// <summary>How many steps have been taken when a frame is shown.</summary>
    public int StepsAt(int frame) => Warmup + Math.Max(0, frame - FirstFrame) * StepsPerFrame;

    /// <summary>The first frame that shows a step's result.</summary>
    public int FrameOf(int step) => FirstFrame + ScalarMath.DivideUp(Math.Max(0, step - Warmup), StepsPerFrame);

    public int RoundOf(int step)
    {
        if (step <= Warmup)
        {
            return ScalarMath.DivideUp(step, Run);
        }

        var (frames, rest) = Math.DivRem(step - Warmup, StepsPerFrame);
        return WarmupRounds + frames * FrameRounds + ScalarMath.DivideUp(rest, Run);
    }

    public int LastStep(int round)
    {
        if (round <= WarmupRounds)
        {
            return Math.Min(round * Run, Warmup);
        }

        var (frames, rest) = Math.DivRem(round - WarmupRounds, FrameRounds);
        return Warmup + frames * StepsPerFrame + rest * Run;
    }

    /// <summary>The steps of a round, counted from 1.</summary>
    public IEnumerable<int> Steps(int round) =>
        round == 0 ? [] : Enumerable.Range(LastStep(round - 1) + 1, LastStep(round) - LastStep(round - 1));

    /// <summary>A keyframed value at the end of a step. The warm-up lies before the first frame.</summary>
    public double Value(Track track, int step)
    {
        var time = FirstFrame + (double)(step - Warmup) / StepsPerFrame;
        var frame = (int)Math.Floor(time);
        var before = track.At(frame);
        return before + (track.At(frame + 1) - before) * (time - frame);
    }
}
