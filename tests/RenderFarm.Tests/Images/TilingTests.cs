using CsCheck;

namespace RenderFarm.Tests.Images;

public sealed class TilingTests
{
    private static readonly Gen<Rect> Regions =
        Gen.Select(Gen.Int[-90, 90], Gen.Int[-90, 90], Gen.Int[1, 70], Gen.Int[1, 70], (x, y, w, h) => new Rect(x, y, w, h));

    private static readonly Gen<TileGrid> Grids =
        Gen.Select(Regions, Gen.Int[1, 80], Gen.Int[1, 80], (area, w, h) => new TileGrid(area, w, h));

    [Fact]
    public void Tiles_cover_their_area_exactly_once() => Grids.Check(grid =>
    {
        var pixels = Enumerable.Range(0, (int)grid.Count).SelectMany(index => PixelsOf(grid[index]));
        Assert.Equal(PixelsOf(grid.Area).Order(), pixels.Order());
    }, count: 100);

    [Fact]
    public void A_region_touches_just_the_tiles_that_it_overlaps() => Gen.Select(Grids, Regions).Check(pair =>
    {
        var (grid, region) = pair;
        var overlapping = Enumerable.Range(0, (int)grid.Count).Where(index => !grid[index].Intersect(region).IsEmpty);
        Assert.Equal(overlapping.Select(index => (long)index), grid.Touching(region));
    });

    [Fact]
    public void The_largest_grid_is_indexed_without_overflow()
    {
        var grid = new TileGrid(new Rect(0, 0, 1 << 20, 1 << 18), 8, 8);
        Assert.Equal(1L << 32, grid.Count);
        Assert.Equal(new Rect((1 << 20) - 8, (1 << 18) - 8, 8, 8), grid[grid.Count - 1]);
    }

    [Fact]
    public void Borders_wrap_or_hold_the_edge_however_far_they_reach()
    {
        var shapes = Gen.Select(
            Gen.Int[1, 60], Gen.Int[1, 60], Gen.Enum<Wrap>(), (w, h, wrap) => new ImageShape(w, h, 2, wrap));
        Gen.Select(shapes, Regions).Check(pair =>
        {
            var (shape, region) = pair;
            using var read = Borders.Read(shape, region, inside =>
            {
                Assert.True(shape.Bounds.Contains(inside));
                var tile = Tile.Rent(inside, 2);
                PixelsOf(inside).ForEach(at => (tile[0, at.X, at.Y], tile[1, at.X, at.Y]) = at);
                return tile;
            });
            Assert.True(PixelsOf(region).TrueForAll(at =>
                read[0, at.X, at.Y] == Shown(at.X, shape.Width, shape.WrapsX)
                && read[1, at.X, at.Y] == Shown(at.Y, shape.Height, shape.WrapsY)));
        });

        static int Shown(int at, int size, bool wraps) => wraps ? (at + 1000 * size) % size : Math.Clamp(at, 0, size - 1);
    }

    private static List<(int X, int Y)> PixelsOf(Rect area) =>
        [.. from y in Enumerable.Range(area.Y, area.Height) from x in Enumerable.Range(area.X, area.Width) select (x, y)];
}
