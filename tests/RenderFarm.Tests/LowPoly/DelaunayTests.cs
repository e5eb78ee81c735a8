using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;
using RenderFarm.Algorithms.Drawing;
using RenderFarm.Algorithms.LowPoly;
using Triangle = RenderFarm.Algorithms.Drawing.Triangle;

namespace RenderFarm.Tests.LowPoly;

public sealed class DelaunayTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(17)]
    [InlineData(3000)]
    public void Points_in_general_position_give_the_triangles_of_NetTopologySuite(int count)
    {
        // Its enclosing triangle is finite, so it can lose slivers of a ragged hull. Corners far outside leave none.
        Vertex[] points = [new(-90_001, -90_002), new(190_003, -90_005), new(190_007, 190_011), new(-90_013, 190_017),
            .. Scattered(count, 100_000, 100_000, count)];
        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites(Coordinates(points));
        var expected = builder.GetTriangles(GeometryFactory.Default).Geometries
            .Select(triangle => Name(triangle.Coordinates.Take(3).Select(corner => new Vertex((int)corner.X, (int)corner.Y))));
        Assert.Equal(expected.Order(), Triangulate(points).Select(triangle => Name(triangle.Corners())).Order());
    }

    [Fact]
    public void Crowded_points_with_repeats_and_ties_give_empty_circles_that_fill_the_hull()
    {
        for (var seed = 0; seed < 400; seed++)
        {
            AssertDelaunay(Scattered(3 + seed % 60, 2 + seed % 11, 2 + seed % 7, seed));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1 << 22)]
    public void Points_on_one_circle_are_triangulated_at_any_scale(int scale)
    {
        Vertex[] circle =
        [
            .. from x in Enumerable.Range(-65, 131)
               from y in Enumerable.Range(-65, 131)
               where x * x + y * y == 65 * 65
               select new Vertex(x * scale, y * scale),
        ];
        Assert.Equal(34, AssertDelaunay(circle).Count);
        Assert.Equal(36, AssertDelaunay([.. circle, new(0, 0)]).Count);
        AssertDelaunay([.. circle.Select((point, index) => point.Offset(index % 3 - 1, 0))]);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(3, -2)]
    public void Points_on_a_line_have_no_triangles_until_one_leaves_it(int dx, int dy)
    {
        var line = Enumerable.Range(0, 50).Select(step => new Vertex(step * dx, step * dy)).ToArray();
        Assert.Empty(Triangulate(line));
        Assert.Empty(Triangulate([line[0], line[0], line[0], line[1]]));
        Assert.Equal(49, AssertDelaunay([.. line, line[20].Offset(1, 1)]).Count);
    }

    [Fact]
    public void The_order_of_the_points_and_their_repeats_make_no_difference()
    {
        var points = Scattered(300, 20, 20, 1);
        Assert.Equal(Triangulate(points), Triangulate([.. Enumerable.Reverse(points), .. points]));
    }

    [Theory]
    [InlineData("None")]
    [InlineData("X")]
    [InlineData("Y")]
    [InlineData("Both")]
    public void An_image_is_tiled_by_empty_circles_however_it_wraps(string wrap)
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var shape = new ImageShape(1 + seed * 7 % 23, 1 + seed * 5 % 13, 1, Enum.Parse<Wrap>(wrap));
            AssertTiles(shape, Scattered(1 + seed % 25, shape.Width, shape.Height, seed), checksCircles: true);
        }

        // These need less than a whole period of repeats; the second, with its void, more than the first guess.
        var large = new ImageShape(200, 150, 1, Enum.Parse<Wrap>(wrap));
        AssertTiles(large, Scattered(9000, 200, 150, 1), checksCircles: false);
        AssertTiles(large, Scattered(9000, 110, 90, 2), checksCircles: false);
    }

    private static List<Triangle> Triangulate(Vertex[] points) => Delaunay.Of(points, TestContext.Current.CancellationToken);

    private static void AssertTiles(ImageShape shape, Vertex[] picked, bool checksCircles)
    {
        List<Vertex> points = [.. picked, .. ImageMesh.Frame(shape, picked.Length)];
        var triangles = ImageMesh.Of(shape, points, TestContext.Current.CancellationToken);
        Assert.Equal(2 * shape.Bounds.Pixels, triangles.Sum(triangle => triangle.TwiceArea));
        Assert.InRange(triangles.Count, 2, ImageMesh.MostTriangles(shape, picked.Length));
        Assert.True(points.ToHashSet().SetEquals(triangles.SelectMany(PlainGeometry.Corners).Select(Inside)));

        // Each edge is met from the other side, if it is not on the border, by a corner outside this circle.
        var facing = triangles
            .SelectMany(triangle => triangle.Edges().Select((edge, index) => (edge, Far: triangle.Corners()[(index + 2) % 3])))
            .ToDictionary(
                side => Key(side.edge.From, side.edge.To),
                side => side.Far.Offset(-side.edge.From.X, -side.edge.From.Y));
        foreach (var triangle in triangles)
        {
            foreach (var (from, to) in triangle.Edges())
            {
                var isBorder = (!shape.WrapsX && from.X == to.X && from.X % shape.Width == 0)
                    || (!shape.WrapsY && from.Y == to.Y && from.Y % shape.Height == 0);
                Assert.False(!isBorder && triangle.Encircles(facing[Key(to, from)].Offset(to.X, to.Y)));
            }
        }

        var repeated = ImageMesh.Repeats(shape).SelectMany(by => points.Select(point => point.Offset(by.X, by.Y)));
        Assert.False(checksCircles && triangles.Any(triangle => repeated.Any(point => triangle.Encircles(point))));

        (Vertex, Vertex) Key(Vertex from, Vertex to) => (Inside(from), to.Offset(-from.X, -from.Y));

        Vertex Inside(Vertex point) => new(
            shape.WrapsX ? (point.X + shape.Width) % shape.Width : point.X,
            shape.WrapsY ? (point.Y + shape.Height) % shape.Height : point.Y);
    }

    private static List<Triangle> AssertDelaunay(Vertex[] points)
    {
        var triangles = Triangulate(points);
        var hull = GeometryFactory.Default.CreateMultiPointFromCoords(Coordinates(points)).ConvexHull();
        Assert.Equal(hull.Area, triangles.Sum(triangle => triangle.TwiceArea) / 2.0, hull.Area * 1e-12);
        Assert.All(triangles, triangle => Assert.True(triangle.TwiceArea > 0));
        Assert.Distinct(triangles.SelectMany(PlainGeometry.Edges));
        Assert.DoesNotContain(triangles, triangle => points.Any(point => triangle.Encircles(point)));
        Assert.True(hull.Area == 0 || points.ToHashSet().SetEquals(triangles.SelectMany(PlainGeometry.Corners)));
        return triangles;
    }

    private static Vertex[] Scattered(int count, int width, int height, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => new Vertex(random.Next(width), random.Next(height)))];
    }

    private static Coordinate[] Coordinates(Vertex[] points) =>
        Array.ConvertAll(points, point => new Coordinate(point.X, point.Y));

    private static string Name(IEnumerable<Vertex> corners) => string.Join(' ', corners.OrderBy(Across.Key));
}
