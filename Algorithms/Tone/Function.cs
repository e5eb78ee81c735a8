namespace RenderFarm.Algorithms.Tone;

internal sealed class Function() : Operation("function", OperationKind.Point, "Applies a curve to each colour channel.")
{
    private static readonly ChoiceParameter<Curve> Chosen =
        new("function", "The curve. Sine, cosine and arcsine are scaled to run between 0 and 1.")
        {
            Default = Curve.Power,
        };

    private static readonly TrackParameter Exponent =
        new("exponent", 0.001, 1000, "power: the exponent.") { Default = 2 };

    private static readonly TrackParameter Cycles =
        new("cycles", -1e4, 1e4, "sine, cosine: the number of waves between 0 and 1.") { Default = 1 };

    private static readonly TrackParameter Phase =
        new("phase", -1e6, 1e6, "sine, cosine: where the wave starts, in cycles.") { Default = 0 };

    private static readonly ListParameter<Track> Coefficients = new(
        new TrackParameter("coefficients", -1e6, 1e6, "polynomial: from the highest power down to the constant."),
        1,
        32)
    {
        Default = [-2, 3, 0, 0],
    };

    private static readonly TrackParameter Contrast =
        new("contrast", 0.1, 1000, "sigmoid: the steepness.") { Default = 5 };

    private static readonly TrackParameter Midpoint =
        new("midpoint", 0, 1, "sigmoid: the steepest value. absolute: the fold. threshold: white is above it.")
        {
            Default = 0.5,
        };

    private static readonly IntegerParameter Steps =
        new("levels", 2, 65536, "posterize: the number of values.") { Default = 4 };

    private enum Curve
    {
        Power,
        Sine,
        Cosine,
        Arcsine,
        Polynomial,
        Sigmoid,
        Absolute,
        Negate,
        Threshold,
        Posterize,
    }

    public override IReadOnlyList<Parameter> Parameters =>
        [Chosen, Exponent, Cycles, Phase, Coefficients, Contrast, Midpoint, Steps];

    public override ImageNode Build(StepContext step)
    {
        var curve = step.Get(Chosen);
        return curve switch
        {
            Curve.Power => Node(values => new PowerCurve(values[0]), [Exponent]),
            Curve.Sine or Curve.Cosine => Node(
                values => new SineCurve(values[0], values[1] + (curve == Curve.Cosine ? 0.25f : 0)),
                [Cycles, Phase],
                [step.Track(Cycles), step.Turning(Phase, 1)]),
            Curve.Arcsine => Node(_ => default(ArcsineCurve), []),
            Curve.Polynomial => Node(
                values => new PolynomialCurve(values),
                [Coefficients],
                [.. step.Get(Coefficients).Select(track => step.Looped(track, Coefficients))]),
            Curve.Sigmoid => Node(values => new SigmoidCurve(values[0], values[1]), [Contrast, Midpoint]),
            Curve.Absolute => Node(values => new FoldCurve(values[0]), [Midpoint]),
            Curve.Negate => Node(_ => new PolynomialCurve([-1, 1]), []),
            Curve.Threshold => Node(values => new ThresholdCurve(values[0]), [Midpoint]),
            _ => Posterize(step.Int(Steps)),
        };

        ImageNode Posterize(int levels) => Node(_ => new PosterizeCurve(levels - 1), [Steps]);

        // The curve is made from its tracks' values at each frame.
        ImageNode Node<TCurve>(Func<float[], TCurve> make, Parameter[] used, Track[]? tracks = null)
            where TCurve : struct, ICurve
        {
            step.RefuseUnused(Parameters.Except([Chosen, .. used]), $"on the function {Chosen.ToJson(curve)}");
            tracks ??= [.. used.OfType<TrackParameter>().Select(parameter => step.Track(parameter))];
            return new CurveNode<TCurve>(
                step.Input,
                (evaluator, _) => make(Array.ConvertAll(tracks, track => (float)track.At(evaluator.Frame))),
                tracks.Any(track => track.IsAnimated));
        }
    }
}
