namespace RenderFarm.Tests.Filters;

public sealed class BlurTests
{
    private const string Gray = """{ "op": "fractal-noise", "gray": true, "power": 0.5 }""";

    [Theory]
    [InlineData(0.4, 70, 33, "both")]
    [InlineData(3, 70, 33, "none")]
    [InlineData(10, 21, 9, "x")]
    [InlineData(10.1, 131, 77, "both")]
    [InlineData(13, 131, 77, "none")]
    [InlineData(41, 150, 41, "x")]
    [InlineData(41, 41, 150, "y")]
    [InlineData(200, 37, 19, "none")]
    [InlineData(200, 37, 19, "both")]
    public void A_blur_matches_the_plain_Gaussian_even_when_it_is_wider_than_the_image(
        double sigma, int width, int height, string wrap)
    {
        var settings = $"{TestJob.Size(width, height)}, \"wrap\": \"{wrap}\"";
        PlainImage.Render(Gray, settings).Blurred(sigma)
            .AssertMatches(PlainImage.Render($$"""{{Gray}}, { "op": "blur", "sigma": {{sigma}} }""", settings), 3e-4);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 6)]
    [InlineData(5, 30)]
    [InlineData(10, 60)]
    public void A_keyframed_blur_is_the_still_blur_of_each_frame(int frame, int sigma)
    {
        var size = TestJob.Size(90, 50);
        var keyed = $$"""{{Gray}}, { "op": "blur", "sigma": { "keys": { "0": 0, "10": 60 } } }""";
        PlainImage.Render($$"""{{Gray}}, { "op": "blur", "sigma": {{sigma}} }""", size)
            .AssertMatches(PlainImage.Render(keyed, size, frame), 0);
    }

    [Fact]
    public void A_wide_blur_adds_no_border_to_the_steps_before_it()
    {
        var job = TestJob.Compile(TestJob.Text($$"""{{Gray}}, { "op": "blur", "sigma": 5000 }"""));
        Assert.Equal(0, job.Steps[^1].Border);
    }
}
