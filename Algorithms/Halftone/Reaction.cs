using RenderFarm.Algorithms.Filters;
using RenderFarm.Algorithms.Ink;
using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Halftone;

/// <summary>
/// One iteration, on one colour's two channels of state: the pattern, and the bias that feedback has built up. A pixel
/// turns white where this field is above zero:
/// <code>
/// curve:    activator − weight(tone) · inhibitor + noise · (tone − grain)
/// feedback: activator − inhibitor + noise · (tone − grain) + bias + Lean · (tone − ½) + Pull · (tone − inhibitor)
/// </code>
/// </summary>
internal sealed class Reaction
{
    /// <summary>The sigmas from a filter's centre to its last tap.</summary>
    public const double Sigmas = 2.75;

    /// <summary>The bias that a tone would come to need, given at once. It also keeps the image's edges sharp.</summary>
    public const float Lean = 0.09f;

    /// <summary>Answers an error in tone at once. Without it, thin stripes die and restart in waves.</summary>
    public const float Pull = 0.35f;

    /// <summary>The share of an error in tone that the bias gains in each iteration.</summary>
    public const float Gain = 0.1f;

    /// <summary>Blurs are made so many rows at a time, and used while they are in the cache.</summary>
    private const int StripRows = 8;

    private readonly ImageShape _shape;
    private readonly Gaussian _activator;
    private readonly Gaussian _inhibitor;
    private readonly Stretch? _stretch;
    private readonly float _noise;
    private readonly bool _feedsBack;

    public Reaction(ImageShape shape, HalftoneSettings settings, int frame)
    {
        var radius = settings.Radius.At(frame);
        _shape = shape;
        (_activator, _inhibitor) = Filters(radius);
        _stretch = settings.Angles > 0
            ? new Stretch(radius, settings.Anisotropy.At(frame), settings.TurnsAt(frame))
            : null;
        _noise = (float)settings.Noise.At(frame);
        _feedsBack = settings.Tone == ToneMethod.Feedback;
    }

    /// <summary>The bias is rounded to this in every iteration, so that where a round ends cannot show.</summary>
    public static Quantum Bias => new(15, -0.25f, 1f / 65536);

    /// <summary>How far around an area one iteration reads.</summary>
    public int Reach => _inhibitor.Radius + (_stretch?.Reach ?? 0);

    public static (Gaussian Activator, Gaussian Inhibitor) Filters(double radius) =>
        (new Gaussian(radius / 2, Sigmas), new Gaussian(radius, Sigmas));

    /// <summary>Every colour's state before the first iteration: the grain cut at the tone, and no bias.</summary>
    [MethodImpl(Kernel)]
    public static Tile Start(Tile guide, int colors)
    {
        var state = Tile.Rent(guide.Area, 2 * colors);
        for (var color = 0; color < colors; color++)
        {
            state.Fill(2 * color + 1, 0);
            for (var y = guide.Area.Y; y < guide.Area.Bottom; y++)
            {
                var grain = guide.PaddedRow(GuideStage.GrainChannel, y);
                var tones = guide.PaddedRow(GuideStage.FirstTone + color, y);
                var pattern = state.PaddedRow(2 * color, y);
                for (var x = 0; x < guide.Width; x += Count)
                {
                    Store(pattern, x, Outline.Of(Load<float>(tones, x) - Load<float>(grain, x)));
                }
            }
        }

        return state;
    }

    /// <summary>The next state over an area, which may leave the image.</summary>
    /// <param name="state">Covers the area and <see cref="Reach"/> around it, as does the guide.</param>
    /// <param name="pattern">The state's channel that holds the pattern. The bias is in the next.</param>
    /// <param name="cuts">
    /// Whether the result's first channel is the pattern, or the field that it would be cut from.
    /// </param>
    public Tile Next(Tile state, int pattern, Tile guide, int color, Rect area, bool cuts)
    {
        using var next = Tile.Rent(Inside(area), 2);
        if (_stretch is null)
        {
            React(state, pattern, guide, color, next, null, cuts);
            return Held(next, area);
        }

        var wider = next.Area.Inflate(_stretch.Reach);
        using var rest = Tile.Rent(Inside(wider), 2);
        using var contrast = Tile.Rent(rest.Area, 1);
        React(state, pattern, guide, color, rest, contrast, cuts: false);
        using var heldContrast = Held(contrast, wider);
        _stretch.Apply(heldContrast, rest, guide, color, next, cuts);
        rest.CopyChannel(1, next, 1);
        return Held(next, area);
    }

    /// <summary>A larger area, filled by holding the tile's edges.</summary>
    private static Tile Held(Tile tile, Rect area)
    {
        var (x, y) = (tile.Area.X, tile.Area.Y);
        using var moved = tile.Moved(-x, -y);
        var alone = new ImageShape(tile.Width, tile.Height, tile.Channels, Wrap.None);
        using var held = Borders.Read(alone, area.Offset(-x, -y), moved.View);
        return held.Moved(x, y);
    }

    /// <summary>Drops what lies past an unwrapped edge. Past a wrapped one, the pattern just goes on.</summary>
    private Rect Inside(Rect area) => area.Intersect(new Rect(
        _shape.WrapsX ? area.X : 0,
        _shape.WrapsY ? area.Y : 0,
        _shape.WrapsX ? area.Width : _shape.Width,
        _shape.WrapsY ? area.Height : _shape.Height));

    /// <param name="contrast">If given, takes the activator less the inhibitor, which the target then leaves out.</param>
    private void React(Tile state, int pattern, Tile guide, int color, Tile target, Tile? contrast, bool cuts)
    {
        var area = target.Area;
        using var guiding = guide.View(area);
        for (var top = area.Y; top < area.Bottom; top += StripRows)
        {
            using var blurs = Tile.Rent(area with { Y = top, Height = Math.Min(StripRows, area.Bottom - top) }, 3);
            _activator.Blur(state, pattern, blurs, 0);
            _inhibitor.Blur(state, pattern, blurs, 1);
            if (_feedsBack)
            {
                // A bias that spreads cannot learn the pattern itself, and so never pushes it along.
                _activator.Blur(state, pattern + 1, blurs, 2);
            }

            Compare(blurs, guiding, color, target, contrast, cuts);
        }
    }

    [MethodImpl(Kernel)]
    private void Compare(Tile blurs, Tile guide, int color, Tile target, Tile? contrast, bool cuts)
    {
        var (noise, feedsBack, width, quantum) = (All(_noise), _feedsBack, target.Width, Bias);
        for (var y = blurs.Area.Y; y < blurs.Area.Bottom; y++)
        {
            ReadOnlySpan<float> activators = blurs.PaddedRow(0, y);
            ReadOnlySpan<float> inhibitors = blurs.PaddedRow(1, y);
            ReadOnlySpan<float> biases = blurs.PaddedRow(2, y);
            ReadOnlySpan<float> grain = guide.PaddedRow(GuideStage.GrainChannel, y);
            ReadOnlySpan<float> tones = guide.PaddedRow(GuideStage.FirstTone + color, y);
            var fields = target.PaddedRow(0, y);
            var nextBiases = target.PaddedRow(1, y);
            var contrasts = contrast is null ? default : contrast.PaddedRow(0, y);
            for (var x = 0; x < width; x += Count)
            {
                var (tone, inhibitor) = (Load(tones, x), Load(inhibitors, x));
                var field = noise * (tone - Load(grain, x));
                var bias = Floats.Zero;
                if (feedsBack)
                {
                    var error = tone - inhibitor;
                    bias = Load(biases, x);
                    field = Fma(error, All(Pull), Fma(tone - All(0.5f), All(Lean), field + bias));
                    bias = quantum.Decode(quantum.Encode(Fma(error, All(Gain), bias)));
                }
                else
                {
                    inhibitor *= ToneCurve.WeightFor(tone);
                }

                if (contrast is null)
                {
                    field += Load(activators, x) - inhibitor;
                }
                else
                {
                    Store(contrasts, x, Load(activators, x) - inhibitor);
                }

                Store(fields, x, cuts ? Outline.Of(field) : field);
                Store(nextBiases, x, bias);
            }
        }
    }
}
