using CsCheck;

namespace RenderFarm.Tests.Jobs;

public sealed class FrameSetTests
{
    [Theory]
    [InlineData("5", "5")]
    [InlineData("4-1", "4 3 2 1")]
    [InlineData("-20--17", "-20 -19 -18 -17")]
    [InlineData("1-10x2", "1 3 5 7 9")]
    [InlineData("8-1x-2", "8 6 4 2")]
    [InlineData("1-10y3", "2 3 5 6 8 9")]
    [InlineData("1-10:5", "1 6 3 5 7 9 2 4 8 10")]
    [InlineData("7-1:-4", "7 3 5 1 6 4 2")]
    [InlineData(" 1 - 3 , 2, 9 -5 X -2 ", "1 2 3 9 7 5")]
    [InlineData("-1000000000-1000000000x1000000000", "-1000000000 0 1000000000")]
    public void A_set_lists_its_frames_in_order(string text, string frames) =>
        Assert.Equal(frames, string.Join(' ', FrameSet.Parse(text, 100)));

    [Theory]
    [InlineData("1-10x0", "step of 0")]
    [InlineData("1-10:0", "step of 0")]
    [InlineData("10-1x2", "should be -2")]
    [InlineData("1-10y1", "no frame")]
    [InlineData("1-", "not a frame")]
    [InlineData("", "not a frame")]
    [InlineData("1,,2", "not a frame")]
    [InlineData("1 2", "not a frame")]
    [InlineData("1.5", "not a frame")]
    [InlineData("99999999999", "beyond")]
    [InlineData("0-999999999", "limit of 100")]
    public void A_bad_set_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => FrameSet.Parse(text, 100)).Message);

    [Fact]
    public void Steps_and_skips_share_out_a_range_and_interleaving_reorders_it() =>
        Gen.Select(Gen.Int[-50, 50], Gen.Int[2, 60], Gen.Int[2, 70], Properties.AnyOf(1, -1)).Check(drawn =>
        {
            var (first, length, step, sign) = drawn;
            int[] Frames(string suffix) => FrameSet.Parse($"{first}-{first + sign * length}{suffix}", 100);

            Assert.Equal(length + 1, Frames("").Length);
            Assert.Equal(Frames("").Order(), Frames($"x{sign * step}").Concat(Frames($"y{sign * step}")).Order());
            Assert.Equal(Frames("").Order(), Frames($":{sign * step}").Order());
            Assert.Equal(Frames($":{sign * step}"), FrameSet.Parse(string.Join(", ", Frames($":{sign * step}")), 100));
        });

    [Theory]
    [InlineData("a.####.png", 7, "a.0007.png")]
    [InlineData("a.##.png", 12345, "a.12345.png")]
    [InlineData("%04d.png", -5, "-005.png")]
    [InlineData("#/%d-100%.png", 12, "12/12-100%.png")]
    [InlineData("{0}.png", 3, "{0}.png")]
    public void A_mark_takes_the_frame_number_padded_and_never_cut(string pattern, int frame, string path) =>
        Assert.Equal(path, FramePath.Format(pattern, frame));
}
