namespace RenderFarm.Algorithms.Colors;

/// <summary>One channel of an image, or a constant where there is no image.</summary>
internal sealed record ChannelSource(ImageNode? Image, int Channel, float Constant = 0)
{
    public static ChannelSource Of(float constant) => new(null, 0, constant);
}

/// <summary>An image whose channels are copied from other images of its size.</summary>
internal sealed class PackedChannels(ImageShape shape, IReadOnlyList<ChannelSource> sources) : ImageNode(
    shape with { Channels = sources.Count }, [.. sources.Select(source => source.Image).OfType<ImageNode>().Distinct()])
{
    public override void Render(Evaluator evaluator, Tile target)
    {
        for (var channel = 0; channel < sources.Count; channel++)
        {
            if (sources[channel].Image is null)
            {
                target.Fill(channel, sources[channel].Constant);
            }
        }

        foreach (var image in Inputs.OfType<ImageNode>())
        {
            using var pixels = evaluator.Read(image, target.Area);
            for (var channel = 0; channel < sources.Count; channel++)
            {
                if (sources[channel].Image == image)
                {
                    pixels.CopyChannel(sources[channel].Channel, target, channel);
                }
            }
        }
    }
}
