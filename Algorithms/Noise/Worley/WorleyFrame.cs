namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>A step's values at one frame.</summary>
internal sealed class WorleyFrame
{
    private const double FastestPace = 1 << 20;

    public WorleyFrame(WorleySettings settings, int frame)
    {
        Settings = settings;
        Jitter = (float)settings.Jitter.At(frame);
        Exponent = (float)settings.Exponent.At(frame);
        Density = IsPoisson ? settings.Density.At(frame) : 1;
        Thresholds = IsPoisson ? PoissonThresholds(Density) : [0];
        Mix = new FeatureMix(settings, frame, Density);
        Lattices = new Lattice[settings.Octaves];

        var weights = OctaveWeights(settings.Octaves, settings.Gain.At(frame));
        var (cell, pace) = (settings.Cell.At(frame), 1.0);
        for (var octave = 0; octave < Lattices.Length; octave++)
        {
            Lattices[octave] = new Lattice(settings, frame, octave, cell, pace, weights[octave]);
            cell /= settings.OctaveFactor.At(frame);

            // The pace is held, or a keyframed factor would change the laps of a loop on the way.
            pace = Math.Min(pace * settings.OctaveFactor.At(0), FastestPace);
        }
    }

    public WorleySettings Settings { get; }

    public bool IsPoisson => Settings.Scatter == Scatter.Poisson;

    public bool IsSolid => Settings.Dimensions == 3;

    public float Jitter { get; }

    public float Exponent { get; }

    public double Density { get; }

    /// <summary>A cell has one point for each of these that its random number reaches.</summary>
    public float[] Thresholds { get; }

    public FeatureMix Mix { get; }

    public Lattice[] Lattices { get; }

    /// <summary>See <see cref="ImageNode.Cost"/>.</summary>
    public double Cost
    {
        get
        {
            var search = (IsSolid ? 3 : 1) * (IsPoisson ? 1 + Density / 2 : 1) * (1 + Settings.Weights.Length) / 2;
            search *= Settings.Metric == Metric.Minkowski ? 8 : 1;
            var cost = 0.0;
            foreach (var lattice in Lattices)
            {
                cost += 1 + 3 * search * (1 + 3 * lattice.Down.CellsPerPixel);
            }

            return cost;
        }
    }

    /// <summary>The chances of at most 0, 1, 2, … points, as far as a 24-bit number can reach them.</summary>
    private static float[] PoissonThresholds(double density)
    {
        var thresholds = new List<float>();
        var chance = ScalarMath.Exp(-density);
        for (var total = chance; (float)total < 1; total += chance)
        {
            thresholds.Add((float)total);
            chance *= density / thresholds.Count;
        }

        return [.. thresholds];
    }

    /// <summary>Powers of the gain over their sum, counted from the heaviest so that none overflows.</summary>
    private static double[] OctaveWeights(int octaves, double gain)
    {
        var weights = new double[octaves];
        var (weight, total) = (1.0, 0.0);
        for (var index = 0; index < octaves; index++)
        {
            weights[gain > 1 ? octaves - 1 - index : index] = weight;
            total += weight;
            weight *= gain > 1 ? 1 / gain : gain;
        }

        for (var index = 0; index < octaves; index++)
        {
            weights[index] /= total;
        }

        return weights;
    }
}
