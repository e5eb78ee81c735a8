using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>Turns the nearest points' distances into a pixel.</summary>
internal sealed class FeatureMix
{
    private readonly double[] _weights;
    private readonly bool _isProduct;
    private readonly float _power;

    public FeatureMix(WorleySettings settings, int frame, double density)
    {
        var exponent = settings.Metric switch
        {
            Metric.Manhattan => 1,
            Metric.Chebyshev => double.PositiveInfinity,
            Metric.Minkowski => settings.Exponent.At(frame),
            _ => 2,
        };
        var hasRoot = settings.Metric is Metric.Euclidean or Metric.Minkowski && settings.Feature != Feature.Id;
        _power = hasRoot ? (float)(1 / exponent) : 1;
        _isProduct = settings.Feature == Feature.F1TimesF2;
        _weights = new double[settings.Weights.Length];

        var limits = new double[_weights.Length];
        var pointsInBall = density * BallVolume(exponent, settings.Dimensions);
        for (var rank = 0; rank < limits.Length; rank++)
        {
            _weights[rank] = settings.Weights[rank].At(frame);
            Reach = ScalarMath.Pow(RarelyEmpty(settings)[rank] / pointsInBall, 1.0 / settings.Dimensions);
            limits[rank] = settings.Metric == Metric.Squared ? Reach * Reach : Reach;
        }

        (Black, White) = !settings.Normalize || settings.Feature == Feature.Id ? (0, 1)
            : _isProduct ? (0, limits[0] * limits[1])
            : Extremes(limits);
    }

    /// <summary>In cells, how far the last point that the feature needs lies at all but the rarest pixels.</summary>
    public double Reach { get; }

    /// <summary>The feature's value that becomes 0.</summary>
    public double Black { get; }

    /// <summary>The feature's value that becomes 1.</summary>
    public double White { get; }

    /// <summary>What a pixel holds before the octaves are added.</summary>
    public float Offset => (float)(0 - Black * Scale);

    private double Scale => White > Black ? 1 / (White - Black) : 0;

    /// <summary>Adds an octave's share to a row.</summary>
    /// <param name="found">The search's results for the row, with ranks <paramref name="stride"/> apart.</param>
    [MethodImpl(Kernel)]
    public void Add(ReadOnlySpan<float> found, int stride, double share, Span<float> row)
    {
        var (power, isProduct) = (_power, _isProduct);
        for (var rank = 0; rank < _weights.Length; rank++)
        {
            if (_weights[rank] == 0)
            {
                continue;
            }

            var weight = All((float)(_weights[rank] * Scale * share));
            for (var x = 0; x < row.Length; x += Count)
            {
                var value = Load(found, rank * stride + x);
                if (isProduct)
                {
                    value *= Load(found, x);
                }

                if (power == 0.5f)
                {
                    value = Vector512.Sqrt(value);
                }
                else if (power != 1)
                {
                    value = VectorMath.Pow(value, All(power));
                }

                Store(row, x, Fma(value, weight, Load<float>(row, x)));
            }
        }
    }

    /// <summary>
    /// A ball that holds this many points on average has fewer than 1, 2, 3 or 4 of them about once in 10,000 tries.
    /// </summary>
    private static ReadOnlySpan<double> RarelyEmpty(WorleySettings settings) =>
        settings.Scatter == Scatter.Poisson ? [9.2, 11.8, 13.9, 15.9]
        : settings.Dimensions == 3 ? [5.2, 7.0, 8.6, 10.2]
        : [3.7, 5.3, 6.8, 8.2];

    /// <summary>(2 Γ(1 + 1/p))^d / Γ(1 + d/p), by Euler's product, to a percent or so.</summary>
    private static double BallVolume(double exponent, int dimensions)
    {
        double volume = 1 << dimensions;
        for (var k = 1; k <= 500; k++)
        {
            var step = 1 / (exponent * k);
            volume *= (1 + dimensions * step) / ((1 + step) * (1 + step) * (dimensions == 3 ? 1 + step : 1));
        }

        return volume;
    }

    /// <summary>A weighted sum of rising distances is extreme where each is at its limit or equals the last.</summary>
    private (double Least, double Greatest) Extremes(double[] limits)
    {
        var (least, greatest) = (0.0, 0.0);
        for (var atLimit = 0; atLimit < 1 << limits.Length; atLimit++)
        {
            var (distance, sum) = (0.0, 0.0);
            for (var rank = 0; rank < limits.Length; rank++)
            {
                distance = (atLimit >> rank & 1) == 1 ? limits[rank] : distance;
                sum += _weights[rank] * distance;
            }

            (least, greatest) = (Math.Min(least, sum), Math.Max(greatest, sum));
        }

        return (least, greatest);
    }
}
