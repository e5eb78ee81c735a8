using System.Numerics;
using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.Colors;
using RenderFarm.Algorithms.Tone;

namespace RenderFarm.Algorithms.Dither;

internal sealed class OrderedDither() : Operation(
    "dither", OperationKind.Point, "Reduces an image to a few levels and keeps its tones, by comparing it with a mask.")
{
    private const int BlueNoiseSide = 256;
    private const int BayerSide = 16;
    private const int LargestMatrix = 256;

    private static readonly MaskParameter Source = new(
        "mask", "The thresholds, which repeat over the image: blue-noise, bayer, or the id of a step.")
    {
        Default = MaskParameter.BlueNoise,
    };

    private static readonly IntegerParameter MaskSize = new(
        "maskSize",
        1,
        16384,
        "The side of a built-in mask: 256 for blue-noise, raised to fit a wrapped axis, and 16 for bayer, which takes "
        + "powers of two up to 256.");

    private static readonly ListParameter<IReadOnlyList<long>> Matrix = new(
        new ListParameter<long>(
            new IntegerParameter(
                "matrix", 0, int.MaxValue, "Rows of ranks, in place of a mask. The lowest turns light first."),
            1,
            LargestMatrix),
        1,
        LargestMatrix);

    private static readonly IntegerParameter Levels = new(
        "levels", 2, 65536, "How many values a channel keeps, evenly spaced from black to white.")
    {
        Default = 2,
    };

    private static readonly FlagParameter InColor =
        new("color", "Dithers red, green and blue apart, in place of their luminance.");

    private static readonly FlagParameter Linear = new(
        "linear", "Keeps the amount of light, as a screen mixes the dots, in place of the mean sRGB value.");

    public override IReadOnlyList<Parameter> Parameters { get; } = [Source, MaskSize, Matrix, Levels, InColor, Linear];

    public override ImageNode Build(StepContext step)
    {
        var image = step.Get(Linear) ? new CurveNode<SrgbToLinear>(step.Input, default(SrgbToLinear)) : step.Input;
        if (!step.Get(InColor))
        {
            image = ChannelLayout.GrayAndAlpha(image);
        }

        var mask = MaskOf(step, image.Shape);
        if (mask.Shape.ColorChannels > image.Shape.ColorChannels && mask is not MaskImage)
        {
            // Blue noise gives its first channel instead, since a mix of channels has no flat histogram.
            mask = ChannelLayout.Gray(mask);
        }

        var bias = mask is MaskImage ? 0.5f / Math.Min(mask.Shape.Bounds.Pixels, Mask.Values) : 0;
        step.Details["maskWidth"] = mask.Shape.Width;
        step.Details["maskHeight"] = mask.Shape.Height;
        return new DitherNode(image, mask, bias, step.Int(Levels), step.Get(Linear));
    }

    private static ImageNode MaskOf(StepContext step, ImageShape image)
    {
        var source = step.Get(Source);
        if (step.Has(Matrix) && step.Has(Source))
        {
            throw step.Refuse(Matrix, "takes the place of mask; give one of the two");
        }

        var isBuiltIn = !step.Has(Matrix) && (source == MaskParameter.BlueNoise || source == MaskParameter.Bayer);
        if (isBuiltIn)
        {
            return source == MaskParameter.Bayer ? Bayer(step) : BlueNoise(step, image);
        }

        if (step.Has(MaskSize))
        {
            throw step.Refuse(MaskSize, "is for blue-noise and bayer; a matrix or a step has a size of its own");
        }

        return step.Has(Matrix) ? GivenMatrix(step) : step.OtherSteps(source);
    }

    private static ThresholdMatrix GivenMatrix(StepContext step)
    {
        var rows = step.Get(Matrix);
        foreach (var (index, row) in rows.Index())
        {
            if (row.Count != rows[0].Count)
            {
                throw step.Refuse(
                    Matrix,
                    $"must have rows of one length, but row 1 has {rows[0].Count} and row {index + 1} has {row.Count}");
            }
        }

        return new ThresholdMatrix(rows[0].Count, [.. rows.SelectMany(row => row)]);
    }

    private static ThresholdMatrix Bayer(StepContext step)
    {
        var side = (int)step.Arguments.Get(MaskSize, BayerSide);
        return BitOperations.IsPow2(side) && side <= LargestMatrix
            ? ThresholdMatrix.Bayer(side)
            : throw step.Refuse(MaskSize, $"must be a power of two up to {LargestMatrix} for bayer, not {side}");
    }

    private static MaskImage BlueNoise(StepContext step, ImageShape image)
    {
        var side = (int)step.Arguments.Get(MaskSize, BlueNoiseSide);
        var (width, height) = (Period(image.Width, image.WrapsX), Period(image.Height, image.WrapsY));
        var mask = new Mask(width, height, Layers: 1, BlueNoiseMask.DefaultSigma, step.Seed);
        return MaskImage.Of(mask, MaskImage.MethodFor(mask), channels: 1, Wrap.Both);

        // A mask that did not divide a wrapped axis would be cut off at the seam.
        int Period(int length, bool wraps) => wraps
            ? Enumerable.Range(Math.Min(side, length), length).First(period => length % period == 0)
            : side;
    }
}
