using RenderFarm.Algorithms.Fluid;

namespace RenderFarm.Tests.Fluid;

public sealed class FarAdvectionTests
{
    [Theory]
    [InlineData("None", 0)]
    [InlineData("X", 3)]
    [InlineData("Y", 0.4)]
    [InlineData("Both", 0)]
    public void Pieces_are_read_once_each_and_give_the_bits_of_one_read_of_everything(string wrap, double variance)
    {
        var image = new ImageShape(53, 41, 3, Enum.Parse<Wrap>(wrap));
        var (diffusion, random, reads) = (new Diffusion(variance), new Random(1), new List<Rect>());
        float[] gains = [1, 0.9f, 1.1f];
        using var dye = Filled(3, _ => random.NextSingle());
        using var travel = Filled(2, axis => (2 * random.NextSingle() - 1) * (axis == 0 ? image.Width : image.Height));
        using var expected = Tile.Rent(image.Bounds, 3);
        using var actual = Tile.Rent(image.Bounds, 3);

        new FarAdvection(image, diffusion.Radius + Advection.After, pieceSide: 8).Carry(Read, [travel], actual, gains);
        Assert.Distinct(reads);

        using var everything = Read(image.Bounds.Inflate(64));
        Advection.Carry(everything, travel, expected, image.Bounds, gains);
        Assert.Equal(expected.Samples(), actual.Samples());

        Tile Read(Rect region)
        {
            reads.Add(region);
            return diffusion.Read(wider => Borders.Read(image, wider, dye.View), region);
        }

        Tile Filled(int channels, Func<int, float> sample)
        {
            var tile = Tile.Rent(image.Bounds, channels);
            for (var row = 0; row < channels * image.Height; row++)
            {
                foreach (ref var value in tile.Row(row % channels, row / channels))
                {
                    value = sample(row % channels);
                }
            }

            return tile;
        }
    }
}
