namespace RenderFarm.Algorithms.Noise.Worley;

internal enum Scatter
{
    Jittered,
    Poisson,
}

internal enum Metric
{
    Euclidean,
    Squared,
    Manhattan,
    Chebyshev,
    Minkowski,
}

internal enum Feature
{
    F1,
    F2,
    F3,
    F4,
    F2MinusF1,
    F1TimesF2,
    Id,
}

/// <summary>A <c>worley</c> step's checked parameters.</summary>
internal sealed class WorleySettings
{
    public required ImageShape Shape { get; init; }

    public required ulong Seed { get; init; }

    public required Track Cell { get; init; }

    public required Scatter Scatter { get; init; }

    public required Track Jitter { get; init; }

    public required Track Density { get; init; }

    public required Metric Metric { get; init; }

    public required Track Exponent { get; init; }

    public required Feature Feature { get; init; }

    /// <summary>Of F1 onward, as far as the feature needs. A product takes F2's place, and an id F1's.</summary>
    public required Track[] Weights { get; init; }

    public required int Octaves { get; init; }

    public required Track OctaveFactor { get; init; }

    public required Track Gain { get; init; }

    public required int Dimensions { get; init; }

    public required Drift Drift { get; init; }

    public required bool Normalize { get; init; }

    public bool IsAnimated => Drift.IsAnimated
        || Array.Exists([Cell, Jitter, Density, Exponent, OctaveFactor, Gain, .. Weights], track => track.IsAnimated);
}
