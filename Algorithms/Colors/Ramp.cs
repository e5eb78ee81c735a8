namespace RenderFarm.Algorithms.Colors;

internal sealed class Ramp() : Operation(
    "ramp", OperationKind.Point, "Looks each pixel's gray up in a run of colours, or in another step.")
{
    private const int MostStops = 256;

    private static readonly ListParameter<Color> Palette =
        new(new ColorParameter("colors", "The colours, from 0 to 1."), 1, MostStops)
        {
            Default = [Color.Black, Color.White],
        };

    private static readonly ListParameter<double> Positions = new(
        new NumberParameter("positions", 0, 1, "Where each colour lies, or starts if stepped. Evenly spaced by default."),
        1,
        MostStops);

    private static readonly FlagParameter Stepped =
        new("stepped", "Flat bands of colour, with no blending between them.");

    private static readonly TrackParameter Repeats =
        new("repeats", 0.001, 10_000, "How many times the colours run between 0 and 1.") { Default = 1 };

    private static readonly FlagParameter Mirror = new("mirror", "Every second repeat runs backward.");

    private static readonly StepParameter With = new(
        "with", "A step whose middle row gives the colours, or its middle column if it is taller than wide.");

    /// <summary>The parameters that <see cref="Apply"/> reads.</summary>
    public static IReadOnlyList<Parameter> Stops => [Palette, Positions, Stepped, Repeats, Mirror];

    public override IReadOnlyList<Parameter> Parameters => [.. Stops, With];

    /// <param name="strip">The image that gives the colours, if the step's parameters do not.</param>
    public static ImageNode Apply(StepContext step, ImageNode image, ImageNode? strip)
    {
        var gray = ChannelLayout.GrayAndAlpha(image);
        var (stepped, repeats, mirror) = (step.Get(Stepped), step.Track(Repeats), step.Get(Mirror));
        if (strip is not null)
        {
            step.RefuseUnused([Palette, Positions], "beside 'with'");
            var line = strip.Shape.Width >= strip.Shape.Height
                ? new Rect(0, strip.Shape.Height / 2, strip.Shape.Width, 1)
                : new Rect(strip.Shape.Width / 2, 0, 1, strip.Shape.Height);
            return new RampNode(
                gray, strip.Shape.Channels, evaluator => ReadStrip(evaluator, line), repeats, mirror, strip);
        }

        var colors = step.Get(Palette);
        var positions = step.Arguments.Find(Positions);
        if (positions is not null && positions.Count != colors.Count)
        {
            throw step.Refuse(
                Positions, $"has {positions.Count} items, and must have one for each of the {colors.Count} colours");
        }

        if (positions?.Order().SequenceEqual(positions) == false)
        {
            throw step.Refuse(Positions, "must be in rising order");
        }

        var channels = ChannelLayout.Covering(colors.Select(color => color.Channels));
        var table = new RampTable(
            colors.Count, channels, (stop, channel) => colors[stop].In(channel, channels), positions, stepped);
        return new RampNode(gray, channels, _ => table, repeats, mirror);

        RampTable ReadStrip(Evaluator evaluator, Rect line)
        {
            using var pixels = evaluator.Read(strip, line);
            return new RampTable((int)line.Pixels, pixels.Channels, Sample, null, stepped);

            float Sample(int stop, int channel) =>
                pixels[channel, line.X + stop % line.Width, line.Y + stop / line.Width];
        }
    }

    public override ImageNode Build(StepContext step) => Apply(step, step.Input, step.Image(With));
}
