namespace RenderFarm.Algorithms.BlueNoise;

/// <summary>One channel of a blue-noise mask: a torus in x, y and time. Each layer is a frame, ranked apart.</summary>
/// <param name="Sigma">The width of the Gaussian by which points repel, where they are not sparse.</param>
internal sealed record Mask(int Width, int Height, int Layers, double Sigma, ulong Seed)
{
    /// <summary>Ranks are scaled to this many values, which gives flat histograms in 8 and in 16 bits.</summary>
    public const int Values = 65536;

    public Rect Bounds => new(0, 0, Width, Height);

    public long Pixels => Bounds.Pixels;

    public long Samples => Pixels * Layers;

    [MethodImpl(Lanes.Inline)]
    public int ValueOf(long rank) => (int)(rank * Values / Pixels);

    /// <summary>The key that draws a row's tie-breaks. Negative numbers are left for other uses of the seed.</summary>
    public ulong RowKey(int layer, int y) => Hash.Combine(Seed, (long)layer * Height + y);
}
