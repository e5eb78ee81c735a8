namespace RenderFarm.Storage.Formats.Gif;

/// <summary>
/// Chooses one palette for a clip. Round 0 counts the colours of some frames, spread from the first to the last, and
/// round 1 chooses among them. A gray image gets every gray, and nothing is counted.
/// </summary>
internal sealed class PaletteStage(ImageNode image, IReadOnlyList<int> frames) : Stage([image], isAnimated: false)
{
    private const int MostSamples = 12;

    /// <summary>The frames that are counted.</summary>
    public int[] Samples { get; } = image.Shape.ColorChannels == 1 ? [] : image.IsAnimated ? Spread(frames) : [0];

    public override string Kind => "palette";

    public override long TaskMemory => 32 << 20;

    public override long PassBytes => 0;

    public override long TaskPixels => image.Shape.Bounds.Pixels;

    public override long Parts(Pass pass) => 1;

    public override Pass ResultFor(int frame) => new(this, 0, 1);

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (pass.Round == 0)
        {
            base.AddNeeds(pass, needs);
            return;
        }

        foreach (var frame in Samples)
        {
            needs.Add(new Pass(this, frame, 0));
        }
    }

    public override void Run(StageTask task) =>
        task.Write(0, task.Pass.Round == 0 ? Blob.Copy<CountedColor>(Count(task)) : Blob.Copy<int>(Choose(task)));

    /// <summary>The same frames give the same palette, in whatever order they are played.</summary>
    private static int[] Spread(IReadOnlyList<int> frames)
    {
        int[] rising = [.. frames.Order()];
        var places = Enumerable.Range(0, MostSamples).Select(sample => sample * (rising.Length - 1L) / (MostSamples - 1));
        return [.. places.Distinct().Select(place => rising[place])];
    }

    private CountedColor[] Count(StageTask task)
    {
        using var census = new ColorCensus();
        GifColors.ReadFrame(task, image, (colors, _, _) => census.Add(colors));

        return census.Means();
    }

    private int[] Choose(StageTask task)
    {
        var most = image.Shape.HasAlpha ? Palette.ClearIndex : Palette.MostColors;
        if (Samples.Length == 0)
        {
            return [.. Enumerable.Range(0, most).Select(level => level * 255 / (most - 1) * 0x010101)];
        }

        using var census = new ColorCensus();
        foreach (var frame in Samples)
        {
            using var counted = task.Blobs.Read(new Pass(this, frame, 0), 0, 0);
            census.Add(counted.As<CountedColor>());
        }

        return PaletteChoice.Of(census.Means(), most);
    }
}
