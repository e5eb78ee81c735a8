using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Tests.Formats;

/// <summary>A sample, by its channel, place and frame.</summary>
internal delegate float CardSample(int channel, int x, int y, int frame);

/// <summary>An operation that draws a formula, so that real jobs write files whose every sample is known.</summary>
internal sealed class TestCard(int width, int height, int channels, CardSample sample)
    : Operation("test-card", OperationKind.Generator, "")
{
    public ImageShape Shape { get; } = new(width, height, channels, Wrap.Both);

    public CardSample Sample { get; } = sample;

    public override IReadOnlyList<Parameter> Parameters => [];

    /// <summary>Gentle slopes, which lossy formats keep well. No two channels or near frames are alike.</summary>
    public static TestCard Slopes(int width, int height, int channels) => new(width, height, channels, (channel, x, y, frame) =>
        0.1f + 0.8f * Math.Abs((x * (channel + 1) + y * (3 - channel) + 37 * (frame + 100)) % 800 / 400f - 1));

    public static TestCard Patches(int width, int height, int channels)
    {
        var picture = TestPicture.Patches(width, height, channels);
        return new TestCard(width, height, channels, (channel, x, y, frame) => picture.Sample(channel, x + 11 * frame, y));
    }

    public override ImageNode Build(StepContext step) => new Drawn(Shape, Sample);

    /// <summary>Renders outputs, given without their brackets, on a farm that shuffles and repeats tasks.</summary>
    public void Render(TempFolder folder, string outputs, string settings = "", int seed = 1) => ShuffledFarm.Render(
        $$"""{ "steps": [{ "op": "test-card" }], "outputs": [{{outputs}}], {{settings}} }""",
        folder,
        seed,
        JobEnvironment.Standard with { Catalogue = new Catalogue([this]) });

    /// <summary>The largest and the mean difference from a frame's interleaved bytes.</summary>
    public (int Largest, double Mean) Errors(ReadOnlySpan<byte> pixels, int frame = 0)
    {
        Assert.Equal(Shape.Bounds.Pixels * Shape.Channels, pixels.Length);
        var (largest, sum) = (0, 0L);
        for (var at = 0; at < pixels.Length; at++)
        {
            var (y, x) = Math.DivRem(at / Shape.Channels, Shape.Width);
            var error = Math.Abs(TestPicture.Quantise(Sample(at % Shape.Channels, x, y, frame), 8) - pixels[at]);
            (largest, sum) = (Math.Max(largest, error), sum + error);
        }

        return (largest, (double)sum / pixels.Length);
    }

    private sealed class Drawn(ImageShape shape, CardSample sample) : ImageNode(shape, [], changesWithTime: true)
    {
        public override void Render(Evaluator evaluator, Tile target)
        {
            using var drawn =
                new TestPicture(Shape, (channel, x, y) => sample(channel, x, y, evaluator.Frame)).Render(target.Area);
            drawn.CopyTo(target);
        }
    }
}
