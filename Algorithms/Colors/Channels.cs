namespace RenderFarm.Algorithms.Colors;

internal sealed class Channels() : Operation(
    "channels", OperationKind.Point, "Picks and packs channels of several steps. Those not given stay the input's.")
{
    private static readonly ChannelParameter[] Colors =
    [
        new("red", "The red channel."),
        new("green", "The green channel."),
        new("blue", "The blue channel."),
    ];

    private static readonly ChannelParameter Opacity = new("alpha", "The alpha channel. 1 removes it.");

    private static readonly ChannelParameter Gray =
        new("gray", "One channel, in place of red, green and blue, and of the input's alpha.");

    public override IReadOnlyList<Parameter> Parameters => [.. Colors, Opacity, Gray];

    public override ImageNode Build(StepContext step)
    {
        var sources = new List<ChannelSource>();
        if (step.Has(Gray))
        {
            step.RefuseUnused(Colors, "beside 'gray'");
            sources.Add(Find(step, step.Get(Gray)));
        }
        else
        {
            var count = Colors.Any(step.Has) ? Colors.Length : step.Input.Shape.ColorChannels;
            sources.AddRange(Colors.Take(count).Select(
                (color, index) => Find(step, step.Arguments.Get(color, new ChannelPick(null, null, (Channel)index)))));
        }

        var alpha = step.Has(Opacity) ? Find(step, step.Get(Opacity))
            : step.Has(Gray) ? ChannelSource.Of(1) : ChannelLayout.AlphaOf(step.Input);
        if (step.Arguments.Find(Opacity) is { Constant: null } || alpha != ChannelSource.Of(1))
        {
            sources.Add(alpha);
        }

        return new PackedChannels(step.Input.Shape, sources);
    }

    private static ChannelSource Find(StepContext step, ChannelPick pick)
    {
        var image = pick.Step is null ? step.Input : step.Beside(pick.Step);
        return pick switch
        {
            { Constant: { } constant } => ChannelSource.Of(constant),
            { Channel: Channel.Alpha } => ChannelLayout.AlphaOf(image),
            { Channel: Channel.Gray } => new ChannelSource(ChannelLayout.Gray(image), 0),
            _ => new ChannelSource(image, (int)pick.Channel % image.Shape.ColorChannels),
        };
    }
}
