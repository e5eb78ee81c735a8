using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Tone;

internal sealed class Equalize()
    : MeasuredTone("equalize", "Spreads the values between 0 and 1 so that all are equally common.")
{
    /// <summary>A multiple of 255, so that every 8-bit value has a bin of its own.</summary>
    private const int LastBin = 255 * 16;

    private const int Bins = LastBin + 1;

    public override ImageNode Build(StepContext step)
    {
        var histogram = new Histogram(step.Input, step.Get(Apart), HeldAt(step));
        return new CurveNode<Lookup>(step.Input, histogram.CurveFor, false, histogram);
    }

    /// <summary>Each bin's middle rank, from 0 for the lowest that is used to 1 for the highest.</summary>
    private static float[] Ranks(ReadOnlySpan<long> counts)
    {
        var middles = new double[Bins];
        var before = 0L;
        for (var bin = 0; bin < Bins; before += counts[bin++])
        {
            middles[bin] = before + counts[bin] / 2.0;
        }

        // A flat image has nothing to spread.
        var (first, last) = (counts.IndexOfAnyExcept(0), counts.LastIndexOfAnyExcept(0));
        return [.. middles.Select((middle, bin) => first == last
            ? (float)bin / LastBin
            : (float)Math.Clamp((middle - middles[first]) / (middles[last] - middles[first]), 0, 1))];
    }

    private readonly record struct Lookup(float[] Ranks) : ICurve
    {
        [MethodImpl(Inline)]
        public Floats Map(Floats value)
        {
            var place = Clamp(value, 0, 1) * All((float)LastBin);
            var bin = Truncate(Min(place, All(LastBin - 1f)));
            return VectorMath.Mix(Gather(Ranks, bin), Gather(Ranks, bin + All(1)), place - ToFloats(bin));
        }
    }

    private sealed class Tally(long[] counts)
    {
        public long[] Counts { get; } = counts;

        public float[][] Curves => field ??= [.. Counts.Chunk(Bins).Select(channel => Ranks(channel))];
    }

    /// <summary>Counts the pixels that are not clear, in one histogram or in one for each colour channel.</summary>
    private sealed class Histogram(ImageNode image, bool apart, int? heldAt) : Reduction<Tally>(image, heldAt)
    {
        public Lookup CurveFor(Evaluator evaluator, int channel) => new(Result(evaluator).Curves[apart ? channel : 0]);

        protected override Tally Empty() => new(new long[Bins * (apart ? Image.Shape.ColorChannels : 1)]);

        protected override void Add(Tally total, Tile block, Evaluator evaluator)
        {
            for (var channel = 0; channel < Image.Shape.ColorChannels; channel++)
            {
                for (var y = block.Area.Y; y < block.Area.Bottom; y++)
                {
                    var alphas = Image.Shape.HasAlpha ? block.Row(Image.Shape.ColorChannels, y) : [];
                    CountRow(
                        block.PaddedRow(channel, y),
                        alphas,
                        block.Width,
                        total.Counts.AsSpan(apart ? channel * Bins : 0));
                }
            }
        }

        protected override void Add(Tally total, Tally partial)
        {
            for (var bin = 0; bin < total.Counts.Length; bin++)
            {
                total.Counts[bin] += partial.Counts[bin];
            }
        }

        protected override Blob Pack(Tally total) => Blob.Copy<long>(total.Counts);

        protected override Tally Unpack(Blob blob) => new(blob.As<long>().ToArray());

        [MethodImpl(Kernel)]
        private static void CountRow(ReadOnlySpan<float> values, ReadOnlySpan<float> alphas, int width, Span<long> counts)
        {
            Span<int> bins = stackalloc int[Count];
            for (var x = 0; x < width; x += Count)
            {
                Store(bins, 0, Truncate(Vector512.Round(Clamp(Load(values, x), 0, 1) * All((float)LastBin))));
                for (var lane = 0; lane < Math.Min(Count, width - x); lane++)
                {
                    counts[bins[lane]] += alphas.IsEmpty || alphas[x + lane] > 0 ? 1 : 0;
                }
            }
        }
    }
}
