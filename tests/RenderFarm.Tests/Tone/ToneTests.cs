using RenderFarm.Tests.Filters;
using static RenderFarm.Tests.Filters.PlainImage;

namespace RenderFarm.Tests.Tone;

public sealed class ToneTests
{
    private const string Dim = $$"""{{Mottle}}, { "op": "levels", "outBlack": 0.2, "outWhite": 0.5 }""";

    private static readonly Dictionary<string, Func<double, double>> Curves = new()
    {
        ["""levels", "black": 0.2, "white": 0.7, "gamma": 2, "outBlack": 1, "outWhite": 0.5"""] =
            v => 1 - 0.5 * Math.Sqrt(Math.Clamp((v - 0.2) / 0.5, 0, 1)),
        ["""levels", "black": 0.4, "white": 0.6, "clamp": false"""] = v => (v - 0.4) * 5,
        ["""levels", "black": 0.5, "white": 0.5"""] = v => v > 0.5 ? 1 : 0,
        ["""colorspace", "to": "linear" """] = v => v > 0.04045 ? Math.Pow((v + 0.055) / 1.055, 2.4) : v / 12.92,
        ["""colorspace", "to": "srgb" """] = v => v > 0.0031308 ? 1.055 * Math.Pow(v, 1 / 2.4) - 0.055 : v * 12.92,
        ["""function", "exponent": 1.5"""] = v => Math.Pow(v, 1.5),
        ["""function", "function": "sine", "cycles": 3, "phase": 0.1"""] = v => 0.5 + 0.5 * Math.Sin(Math.Tau * (3 * v + 0.1)),
        ["""function", "function": "cosine" """] = v => 0.5 + 0.5 * Math.Cos(Math.Tau * v),
        ["""function", "function": "arcsine" """] = v => 0.5 + Math.Asin(2 * v - 1) / Math.PI,
        ["""function", "function": "polynomial", "coefficients": [-1, 2, 0.25]"""] = v => -v * v + 2 * v + 0.25,
        ["""function", "function": "sigmoid", "contrast": 8, "midpoint": 0.25"""] =
            v => (Math.Tanh(4 * v - 1) + Math.Tanh(1)) / (Math.Tanh(3) + Math.Tanh(1)),
        ["""function", "function": "absolute" """] = v => Math.Abs(2 * v - 1),
        ["""function", "function": "negate" """] = v => 1 - v,
        ["""function", "function": "threshold", "midpoint": 0.25"""] = v => v > 0.25 ? 1 : 0,
        ["""function", "function": "posterize", "levels": 3"""] = v => Math.Round(2 * v) / 2,
    };

    public static TheoryData<string> CurveSteps => [.. Curves.Keys];

    [Theory]
    [MemberData(nameof(CurveSteps))]
    public void A_curve_matches_its_formula(string step) =>
        Render(Mottle, Small).Map(Curves[step]).AssertMatches(After(Mottle, $"\"op\": \"{step}"), 1e-5);

    [Fact]
    public void A_parameter_of_another_function_is_refused()
    {
        var error = TestJob.Refusal($$"""{{Mottle}}, { "op": "function", "cycles": 3 }""");
        Assert.Equal(new JobError("$.steps[1].cycles", "has no effect on the function power"), error);
    }

    [Fact]
    public void Gray_is_luminance()
    {
        var source = Render(Mottle, Small);
        new PlainImage(source.Shape with { Channels = 1 }, (_, x, y) => source.Gray(x, y))
            .AssertMatches(After(Mottle, """ "op": "colorspace" """), 1e-6);
    }

    [Fact]
    public void Auto_level_stretches_to_the_full_range() =>
        Render(Dim, Small).Map(v => (v - 0.2) / 0.3).AssertMatches(After(Dim, """ "op": "auto-level" """), 1e-5);

    [Fact]
    public void Auto_gamma_takes_the_mean_value_to_one_half()
    {
        var source = Render(Dim, Small);
        var power = Math.Log(0.5) / Math.Log(source.Samples.Average());
        source.Map(v => Math.Pow(v, power)).AssertMatches(After(Dim, """ "op": "auto-gamma" """), 1e-5);
    }

    [Fact]
    public void Equalize_gives_each_value_its_rank()
    {
        var source = Render(Dim, Small);
        var sorted = source.Samples.Order().ToList();
        source.Map(v => sorted.BinarySearch(v) / (sorted.Count - 1.0))
            .AssertMatches(After(Dim, """ "op": "equalize" """), 2e-3);
    }

    [Theory]
    [InlineData("auto-level")]
    [InlineData("equalize")]
    public void Clear_pixels_are_not_measured_and_a_flat_image_is_left_alone(string operation)
    {
        const string Flat =
            $$"""{{Disc}}, { "op": "function", "function": "threshold" }, { "op": "levels", "outWhite": 0.25 }""";
        Render(Flat, Small).AssertMatches(After(Flat, $"\"op\": \"{operation}\""), 1e-6);
    }

    [Theory]
    [InlineData(false, 0.5)]
    [InlineData(true, 1)]
    public void Levels_are_held_unless_each_frame_is_asked_for(bool perFrame, double brightest)
    {
        const string Fading = $$"""{{Mottle}}, { "op": "levels", "outWhite": { "keys": { "0": 0.8, "9": 0.4 } } }""";
        var image = After(Fading, $"\"op\": \"auto-level\", \"perFrame\": \"{perFrame}\"", frame: 9);
        Assert.Equal(brightest, image.Samples.Max(), 1e-6);
    }
}
