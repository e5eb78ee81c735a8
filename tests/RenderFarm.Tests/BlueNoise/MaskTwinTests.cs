using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.BlueNoise.Parallel;
using RenderFarm.Algorithms.BlueNoise.Sequential;
using RenderFarm.Algorithms.Graph;

namespace RenderFarm.Tests.BlueNoise;

public sealed class MaskTwinTests
{
    public static TheoryData<int, int, int, double> SmallMasks => new()
    {
        { 16, 16, 1, 1.5 },
        { 37, 14, 1, 1.1 },
        { 9, 7, 5, 1.5 },
        { 3, 2, 1, 4 },
        { 1, 40, 2, 0.5 },
        { 1, 1, 1, 1.5 },
    };

    [Theory]
    [MemberData(nameof(SmallMasks))]
    public void Classic_equals_a_full_convolution_for_every_pixel(int width, int height, int layers, double sigma)
    {
        var mask = new Mask(width, height, layers, sigma, Seed: 11);
        var chain = new RankingChain(mask, isClassic: true);
        Assert.Equal(new PlainVoidAndCluster(mask).Classic().Select(rank => mask.ValueOf(rank)), Stored(chain, chain.Chunks));
    }

    [Theory]
    [MemberData(nameof(SmallMasks))]
    public void Simple_equals_a_full_convolution_for_every_pixel(int width, int height, int layers, double sigma)
    {
        var mask = new Mask(width, height, layers, sigma, Seed: 12);
        var chain = new RankingChain(mask, isClassic: false);
        Assert.Equal(new PlainVoidAndCluster(mask).Simple().Select(rank => mask.ValueOf(rank)), Stored(chain, chain.Chunks));
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(true, 3)]
    [InlineData(false, 1)]
    public void Checkpoints_change_nothing_wherever_they_fall(bool isClassic, int layers)
    {
        var mask = new Mask(50, 40, layers, 1.5, Seed: 13);
        var whole = new RankingChain(mask, isClassic);
        var cut = new RankingChain(mask, isClassic) { StepsPerLink = 37 };
        Assert.Equal(1, whole.Links);
        Assert.True(cut.Links > 50);
        Assert.Equal(Stored(whole, whole.Chunks), Stored(cut, cut.Chunks));
    }

    [Theory]
    [InlineData(53, 45, 1, 1.5, 16)]
    [InlineData(20, 17, 3, 1.2, 8)]
    [InlineData(3, 2, 1, 1.5, 8)]
    public void Rounds_of_tiles_equal_plain_sweeps_of_the_whole_torus(int width, int height, int layers, double sigma, int tile)
    {
        var mask = new Mask(width, height, layers, sigma, Seed: 14);
        var rounds = new ThinningRounds(mask) { RequestedTile = tile };
        Assert.Equal(PlainThinning.Keys(mask), Stored(rounds, rounds.Chunks));
    }

    /// <summary>These masks are longer than any tile with its border, which the plain sweeps are too slow for.</summary>
    [Theory]
    [InlineData(900, 800, 1, 250)]
    [InlineData(700, 8, 1, 8)]
    [InlineData(16, 330, 9, 100)]
    public void Tiles_with_borders_equal_one_task(int width, int height, int layers, int tile)
    {
        var mask = new Mask(width, height, layers, 1.5, Seed: 16);
        var whole = new ThinningRounds(mask) { RequestedTile = 1024 };
        var tiled = new ThinningRounds(mask) { RequestedTile = tile };
        Assert.True(Stored(whole, whole.Chunks).SequenceEqual(Stored(tiled, tiled.Chunks)));
    }

    [Fact]
    public void Ranks_follow_the_keys_and_occur_once_across_several_rounds_of_sums()
    {
        var mask = new Mask(250, 200, 2, 1.5, Seed: 15);
        var rounds = new ThinningRounds(mask);
        var counts = new KeyCounts(rounds, blockSide: 19);
        var ranks = new RankedBlocks(counts);
        Assert.Equal(2, counts.Sums().Count());

        var expected = Enumerable.Range(0, (int)mask.Pixels).Select(rank => mask.ValueOf(rank)).ToArray();
        foreach (var layer in Stored(ranks, ranks.Chunks).Zip(Stored(rounds, rounds.Chunks)).Chunk((int)mask.Pixels))
        {
            Assert.Equal(
                expected, layer.OrderBy(pixel => pixel.Second).ThenBy(pixel => pixel.First).Select(pixel => pixel.First));
        }
    }

    private static int[] Stored(Stage stage, MaskChunks chunks)
    {
        using var run = new MemoryRun();
        run.Finish([stage.ResultFor(0)]);
        using var pixels = Tile.Rent(chunks.Grid.Area, chunks.Layers);
        for (var layer = 0; layer < chunks.Layers; layer++)
        {
            chunks.ReadInto(run, stage.ResultFor(0), layer, pixels, layer);
        }

        return Array.ConvertAll(pixels.Samples(), sample => (int)sample);
    }
}
