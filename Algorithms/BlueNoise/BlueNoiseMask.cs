using RenderFarm.Algorithms.BlueNoise.Parallel;
using RenderFarm.Algorithms.BlueNoise.Sequential;

namespace RenderFarm.Algorithms.BlueNoise;

internal sealed class BlueNoiseMask() : Operation(
    "blue-noise",
    OperationKind.Generator,
    "A threshold mask whose dots are evenly spread at every level, with no pattern.")
{
    public const double DefaultSigma = 1.5;

    private static readonly ChoiceParameter<MaskMethod> Method = new(
        "method",
        "How pixels are ranked: classic and simple take one at a time, up to 4096² in all, and parallel shares any size "
        + "among workers. auto is classic up to 1024² and parallel above.")
    {
        Default = MaskMethod.Auto,
    };

    private static readonly NumberParameter Sigma = new(
        "sigma", 0.5, 4, "How far dots repel each other, in pixels.")
    {
        Default = DefaultSigma,
    };

    private static readonly IntegerParameter Channels = new(
        "channels", 1, 4, "Independent masks, one a channel. The last of two or of four is written as alpha.")
    {
        Default = 1,
    };

    private static readonly IntegerParameter Temporal = new(
        "temporal", 1, 256, "The frames in a cycle of masks, in which each pixel's values are blue along time too.")
    {
        Default = 1,
    };

    public override IReadOnlyList<Parameter> Parameters { get; } = [Method, Sigma, Channels, Temporal];

    public override ImageNode Build(StepContext step)
    {
        var mask = new Mask(step.Width, step.Height, step.Int(Temporal), step.Get(Sigma), step.Seed);
        if (step.Loop is { } loop && loop % mask.Layers != 0)
        {
            throw step.Refuse(Temporal, $"cannot loop: a cycle of {mask.Layers} frames must divide the loop of {loop}");
        }

        var method = step.Get(Method) == MaskMethod.Auto ? MaskImage.MethodFor(mask) : step.Get(Method);
        var name = Method.ToJson(method);
        if (method != MaskMethod.Parallel && mask.Samples > RankingChain.MostSamples)
        {
            var frames = mask.Layers > 1 ? $" in {mask.Layers} frames" : "";
            throw step.Refuse(
                Method,
                $"{name} ranks one pixel at a time, up to a limit of {RankingChain.MostSamples} (4096x4096), and "
                + $"{mask.Width}x{mask.Height}{frames} is {mask.Samples}; use parallel, which has no such limit");
        }

        var image = MaskImage.Of(mask, method, step.Int(Channels), step.Wrap);
        step.Details["method"] = name;
        if (StageGraph.InputsFirst([image]).OfType<ThinningRounds>().FirstOrDefault() is { } rounds)
        {
            step.Details["rounds"] = rounds.Schedule.Rounds.Count;
            step.Border = rounds.Schedule.WidestBorder;
        }

        return image;
    }
}
