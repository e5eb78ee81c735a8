namespace RenderFarm.Algorithms.Colors;

internal sealed class Constant() : Operation("constant", OperationKind.Generator, "One colour everywhere.")
{
    private static readonly ColorParameter Fill =
        new("color", "The colour. An opaque gray gives one channel.") { Default = new Color(0.5f, 0.5f, 0.5f) };

    public override IReadOnlyList<Parameter> Parameters => [Fill];

    public static ImageNode Of(ImageShape shape, Color color)
    {
        var levels = Enumerable.Range(0, shape.Channels).Select(channel => color.In(channel, shape.Channels));
        return new PackedChannels(shape, [.. levels.Select(ChannelSource.Of)]);
    }

    public override ImageNode Build(StepContext step) => Of(step.Shape(step.Get(Fill).Channels), step.Get(Fill));
}
