namespace RenderFarm.Tests.Noise.Worley;

public sealed class WorleySearchTests
{
    private const double Tolerance = 2e-5;

    public static MatrixTheoryData<string, int, bool> Variants { get; } =
        new(["euclidean", "squared", "manhattan", "chebyshev", "minkowski"], [2, 3], [false, true]);

    [Theory]
    [MemberData(nameof(Variants))]
    public void Every_feature_equals_brute_force(string metric, int dimensions, bool poisson) =>
        AssertEqualsBruteForce(new PlainWorley(37, dimensions == 2 ? 41 : 10, 2.7)
        {
            Metric = metric,
            Dimensions = dimensions,
            Density = poisson ? 2.5 : null,
            Z = dimensions == 3 ? -1.3 : 0,
            Reach = dimensions == 2 ? 4 : 3,
        });

    [Theory]
    [InlineData(1, 1, 64)]
    [InlineData(600, 1, 64)]
    [InlineData(1, 90, 7)]
    [InlineData(30, 20, 500)]
    [InlineData(40, 30, 17)]
    [InlineData(130, 9, 1)]
    public void Any_size_equals_brute_force_with_any_wrap(int width, int height, double cell)
    {
        foreach (var wrap in Enum.GetValues<Wrap>())
        {
            AssertEqualsBruteForce(new PlainWorley(width, height, cell) { Wrap = wrap, Reach = 3 });
        }
    }

    [Theory]
    [InlineData(4, 4, 64, Wrap.Both)]
    [InlineData(24, 2, 3, Wrap.Both)]
    [InlineData(20, 20, 1, Wrap.None)]
    public void Sparse_points_are_found_however_far_away(int width, int height, double cell, Wrap wrap) =>
        AssertEqualsBruteForce(new PlainWorley(width, height, cell) { Wrap = wrap, Density = 0.25, Reach = 12 });

    [Fact]
    public void Dense_points_equal_brute_force() =>
        AssertEqualsBruteForce(new PlainWorley(20, 12, 4) { Density = 32, Reach = 2 });

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(-7.9, 0.6)]
    public void Wandering_points_equal_brute_force(double z, double jitter) =>
        AssertEqualsBruteForce(new PlainWorley(40, 30, 6) { Z = z, Jitter = jitter });

    [Theory]
    [InlineData(Wrap.Both, 3.3)]
    [InlineData(Wrap.None, 3.3)]
    [InlineData(Wrap.Both, 61)]
    public void The_far_end_of_the_widest_image_is_as_precise_as_the_origin(Wrap wrap, double cell)
    {
        AssertEqualsBruteForce(new PlainWorley(1 << 20, 999, cell) { Wrap = wrap }, new Rect(1048551, 990, 25, 9));
        AssertEqualsBruteForce(new PlainWorley(999, 1 << 20, cell) { Wrap = wrap }, new Rect(990, 1048551, 9, 25));
    }

    [Fact]
    public void Octaves_are_averaged_by_their_gain()
    {
        var coarse = new PlainWorley(45, 27, 9) { Z = 0.2 };
        var fine = coarse with { Cell = 3, Z = 0.6, Octave = 1 };
        var step = coarse.Step(""" "octaves": 2, "octaveFactor": 3, "gain": 0.25 """);
        using var tile = TestJob.Render(step, coarse.Settings);
        foreach (var (x, y) in Pixels(tile.Area))
        {
            var expected = 0.8 * coarse.Around(x, y)[0].Distance + 0.2 * fine.Around(x, y)[0].Distance;
            Assert.Equal(expected, tile[0, x, y], Tolerance);
        }
    }

    [Theory]
    [InlineData(""" "cell": 1.3 """)]
    [InlineData(""" "cell": 5, "feature": "id", "jitter": 0, "metric": "chebyshev" """)]
    [InlineData(""" "cell": 9, "feature": "id", "points": "poisson", "metric": "chebyshev" """)]
    [InlineData(""" "cell": 2, "feature": "f4", "points": "poisson", "density": 0.25, "z": 0.4 """)]
    [InlineData(""" "cell": 20, "feature": "f2", "dimensions": 3, "metric": "minkowski", "exponent": 0.5, "octaves": 3 """)]
    public void A_region_has_the_same_bits_as_the_whole_image(string members)
    {
        var step = $$"""{ "op": "worley", {{members}} }""";
        using var whole = TestJob.Render(step, TestJob.Size(300, 150));
        foreach (var region in new Rect[] { new(3, 5, 37, 37), new(299, 149, 1, 1), new(101, 2, 199, 141) })
        {
            using var part = TestJob.Render(step, TestJob.Size(300, 150), region: region);
            using var view = whole.View(region);
            Assert.Equal(view.Samples(), part.Samples());
        }
    }

    private static void AssertEqualsBruteForce(PlainWorley plain, Rect? region = null)
    {
        var pixels = Pixels(region ?? new Rect(0, 0, plain.Width, plain.Height)).ToList();
        var nearest = pixels.ConvertAll(pixel => plain.Around(pixel.X, pixel.Y)[..4]);
        Check(""" "feature": "f1" """, f => f[0].Distance);
        Check(""" "feature": "f2" """, f => f[1].Distance);
        Check(""" "feature": "f3" """, f => f[2].Distance);
        Check(""" "feature": "f4" """, f => f[3].Distance);
        Check(""" "feature": "f2-f1" """, f => f[1].Distance - f[0].Distance);
        Check(""" "feature": "f1*f2" """, f => f[0].Distance * f[1].Distance);
        Check(""" "feature": "id" """, f => f[0].Id);
        Check(""" "weights": [0.5, 0, -1, 2] """, f => 0.5 * f[0].Distance - f[2].Distance + 2 * f[3].Distance);

        void Check(string members, Func<List<(double Distance, double Id)>, double> feature)
        {
            using var tile = TestJob.Render(plain.Step(members), plain.Settings, region: region);
            var error = nearest.Zip(tile.Samples(), (points, sample) => Math.Abs(feature(points) - sample)).ToList();
            Assert.True(error.TrueForAll(value => value < Tolerance), $"{members} is off by {error.Max()}.");
        }
    }

    private static IEnumerable<(int X, int Y)> Pixels(Rect area) =>
        from y in Enumerable.Range(area.Y, area.Height) from x in Enumerable.Range(area.X, area.Width) select (x, y);
}
