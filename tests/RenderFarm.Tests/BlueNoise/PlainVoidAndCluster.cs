using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.BlueNoise.Sequential;

namespace RenderFarm.Tests.BlueNoise;

/// <summary>Ulichney's method as his paper has it: the whole pattern is filtered again for every pixel ranked.</summary>
internal sealed class PlainVoidAndCluster(Mask mask)
{
    private readonly int[] _ranks = new int[mask.Samples];
    private bool[] _ones = new bool[mask.Samples];

    public int[] Classic()
    {
        foreach (var seed in Enumerable.Range(0, mask.Layers).SelectMany(layer => SeedPattern.Scattered(mask, layer)))
        {
            _ones[PixelOf(seed)] = true;
        }

        for (int cluster = 0, gap = -1; gap != cluster;)
        {
            _ones[cluster = TightestCluster(0)] = false;
            _ones[gap = LargestVoid(0)] = true;
        }

        var relaxed = _ones.ToArray();
        while (_ones.Contains(true))
        {
            var cluster = TightestCluster(Level());
            _ones[cluster] = false;
            _ranks[cluster] = OnesInLayerOf(cluster);
        }

        _ones = relaxed;
        return FillVoids();
    }

    public int[] Simple()
    {
        foreach (var seed in Enumerable.Range(0, mask.Layers).SelectMany(layer => SeedPattern.Jittered(mask, layer)))
        {
            Insert(PixelOf(seed));
        }

        return FillVoids();
    }

    private int[] FillVoids()
    {
        while (_ones.Contains(false))
        {
            Insert(LargestVoid(Level()));
        }

        return _ranks;
    }

    private void Insert(int pixel)
    {
        _ranks[pixel] = OnesInLayerOf(pixel);
        _ones[pixel] = true;
    }

    private int TightestCluster(int level) =>
        Filtered(level).Where(pixel => _ones[pixel.Index]).MaxBy(pixel => pixel.Item).Index;

    private int LargestVoid(int level) => Filtered(level).Where(pixel => !_ones[pixel.Index]).MinBy(pixel => pixel.Item).Index;

    private IEnumerable<(int Index, long Item)> Filtered(int level) =>
        new PlainField(mask, level).Energies(pixel => _ones[pixel]).Index();

    private int Level() => VoidAndCluster.LevelFor(mask, _ones.Count(one => one));

    private int OnesInLayerOf(int pixel) => _ones.AsSpan(pixel - pixel % (int)mask.Pixels, (int)mask.Pixels).Count(true);

    private int PixelOf(Spot spot) => (spot.Layer * mask.Height + spot.Y) * mask.Width + spot.X;
}
