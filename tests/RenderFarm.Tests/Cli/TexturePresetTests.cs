using System.Text.Json.Nodes;
using RenderFarm.Coordinator.Presets;
using RenderFarm.Tests.Conformance;

namespace RenderFarm.Tests.Cli;

public sealed class TexturePresetTests
{
    private const int Side = 512;

    public static TheoryData<string> Tiling =>
        ["camouflage", "cells", "clouds", "contours", "film-grain", "oil", "stone", "swirl", "terrain", "wood"];

    [Theory]
    [MemberData(nameof(Tiling))]
    [InlineData("cumulus")]
    [InlineData("fire")]
    [InlineData("planet")]
    public void A_preset_at_twice_the_size_shrinks_to_the_same_picture(string name)
    {
        var (small, large) = (Render(name, Side), Render(name, 2 * Side));
        var error = small.Samples.Select((sample, index) =>
        {
            var corner = index / Side * 4 * Side + index % Side * 2;
            int[] square = [corner, corner + 1, corner + 2 * Side, corner + 2 * Side + 1];
            return Math.Abs(sample - square.Average(at => large.Samples[at]));
        });
        Assert.InRange(error.Average(), 0, 0.02);
    }

    [Theory]
    [MemberData(nameof(Tiling))]
    public void A_texture_tiles(string name)
    {
        var picture = Render(name, 200);
        Assert.False(picture.HasSeam(Wrap.X) || picture.HasSeam(Wrap.Y));
    }

    [Theory]
    [InlineData("cells")]
    [InlineData("clouds")]
    [InlineData("fire")]
    public void An_animation_moves_and_steps_into_its_first_frame_as_into_any_other(string name)
    {
        Assert.InRange(Change(119, 120) / Change(0, 1), 0.5, 1.5);
        Assert.Equal(0, Change(0, 120));

        double Change(int from, int to) =>
            Render(name, 96, from).Samples.Zip(Render(name, 96, to).Samples, (a, b) => Math.Abs(a - b)).Average();
    }

    private static Picture Render(string name, int side, int frame = 0)
    {
        var job = Preset.Find(name)?.Job(isSequence: false, Limits.Default, []) ?? [];
        var settings = $"{TestJob.Size(side, side)}, \"loop\": 120, \"wrap\": {job["wrap"]?.ToJsonString() ?? "null"}";
        using var tile = TestJob.Render(Assert.IsType<JsonArray>(job["steps"]).ToJsonString()[1..^1], settings, frame);
        return new Picture(side, side, tile.Samples());
    }
}
