namespace RenderFarm.Algorithms.Tone;

/// <summary>A function of one sample. Implement it as a struct, so that it is compiled into the loop.</summary>
internal interface ICurve
{
    Floats Map(Floats value);
}

/// <summary>Applies a curve to each colour channel of an image. Alpha passes through.</summary>
/// <param name="curveFor">The curve for a channel, at the evaluator's frame.</param>
/// <param name="otherInputs">The reductions that the curve comes from.</param>
internal sealed class CurveNode<TCurve>(
    ImageNode image, Func<Evaluator, int, TCurve> curveFor, bool changesWithTime = false, params Node[] otherInputs)
    : ImageNode(image.Shape, [image, .. otherInputs], changesWithTime)
    where TCurve : struct, ICurve
{
    public CurveNode(ImageNode image, TCurve curve)
        : this(image, (_, _) => curve)
    {
    }

    public override void Render(Evaluator evaluator, Tile target)
    {
        using var source = evaluator.Read(image, target.Area);
        for (var channel = 0; channel < Shape.ColorChannels; channel++)
        {
            Apply(curveFor(evaluator, channel), source, target, channel);
        }

        if (Shape.HasAlpha)
        {
            source.CopyChannel(Shape.ColorChannels, target, Shape.ColorChannels);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Apply(TCurve curve, Tile source, Tile target, int channel)
    {
        var from = source.Plane(channel);
        var to = target.Plane(channel);
        var width = target.Width;
        for (var row = 0; row < target.Height; row++)
        {
            var (read, write) = (row * source.Stride, row * target.Stride);
            for (var x = 0; x < width; x += Lanes.Count)
            {
                Lanes.Store(to, write + x, curve.Map(Lanes.Load<float>(from, read + x)));
            }
        }
    }
}
