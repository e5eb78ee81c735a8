using RenderFarm.Algorithms.Inputs;

namespace RenderFarm.Algorithms;

/// <summary>The images that a program gives a job in place of files.</summary>
internal sealed class MemoryInputs(IDictionary<string, FloatImage> images) : IImageInputs
{
    private readonly Dictionary<string, FloatImage> _given = new(images);
    private readonly Dictionary<string, Still> _opened = [];

    public InputImage Open(ImageReference reference, Limits limits)
    {
        var path = reference.Path;
        if (!_opened.TryGetValue(path, out var still))
        {
            _opened[path] = still = new Still(reference, Copy(reference));
        }

        return still;
    }

    private FloatImage Copy(ImageReference reference)
    {
        var name = JsonScalars.Quote(reference.Path);
        var given = _given.GetValueOrDefault(reference.Path) ?? throw new BadJobException(
            reference.JsonPath, $"{name} is not in RenderOptions.Images{Spelling.Suggest(reference.Path, _given.Keys)}");
        var copy = FloatImage.Unfilled(given.Width, given.Height, given.Channels);
        given.Samples.CopyTo(copy.Samples);
        return copy;
    }

    private sealed class Still(ImageReference reference, FloatImage image) : InputImage
    {
        /// <summary>Nothing outlives the job, so within it a name stands for its content.</summary>
        public override string Key => reference.Path;

        public override IReadOnlyList<ImageShape> Pages => [new(image.Width, image.Height, image.Channels, Wrap.None)];

        public override (int First, int Last)? Frames => null;

        public override ImageNode Read(int page, Wrap wrap, IReadOnlyList<int> frames) => page == 0
            ? new Pixels(image, Pages[0] with { Wrap = wrap }) { Key = ContentKey.Of("memory", Key, wrap) }
            : throw new BadJobException(reference.JsonPath, $"an image in memory has no page {page}");
    }

    private sealed class Pixels(FloatImage image, ImageShape shape) : ImageNode(shape, [])
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            for (var channel = 0; channel < Shape.Channels; channel++)
            {
                for (var y = target.Area.Y; y < target.Area.Bottom; y++)
                {
                    image.Row(y, channel).Slice(target.Area.X, target.Width).CopyTo(target.Row(channel, y));
                }
            }
        }
    }
}
