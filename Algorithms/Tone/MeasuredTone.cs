namespace RenderFarm.Algorithms.Tone;

/// <summary>An operation whose curve comes from measuring the whole image.</summary>
internal abstract class MeasuredTone(string name, string summary) : Operation(name, OperationKind.Reduction, summary)
{
    protected static readonly FlagParameter Apart =
        new("channels", "Measures each colour channel apart, which may shift hues.");

    protected static readonly FlagParameter PerFrame =
        new("perFrame", "Measures every frame, which may flicker. Otherwise the animation's start is measured and held.");

    public override IReadOnlyList<Parameter> Parameters => [Apart, PerFrame];

    protected static int? HeldAt(StepContext step) => step.Get(PerFrame) ? null : step.FirstFrame;
}

internal sealed class AutoLevelTone() : MeasuredTone("auto-level", "Stretches the image to fill 0 to 1.")
{
    public override ImageNode Build(StepContext step) =>
        AutoTone.Apply(step.Input, step.Get(Apart) ? AutoLevel.Channels : AutoLevel.Together, gamma: false, HeldAt(step));
}

internal sealed class AutoGammaTone()
    : MeasuredTone("auto-gamma", "Raises the image to the power that takes its mean value to one half.")
{
    public override IReadOnlyList<Parameter> Parameters => [PerFrame];

    public override ImageNode Build(StepContext step) =>
        AutoTone.Apply(step.Input, AutoLevel.Off, gamma: true, HeldAt(step));
}
