using RenderFarm.Algorithms;
using RenderFarm.Coordinator.Presets;

namespace RenderFarm.Tests.Cli;

public sealed class PresetTests
{
    [Fact]
    public async Task Every_example_is_listed_with_a_summary_and_hides_no_operation()
    {
        using var folder = new TempFolder();
        var lines = (await folder.Run("presets")).Succeeded().TrimEnd().Split('\n');
        var files = Directory.GetFiles(Repository.PathOf("examples"), "*.json").Select(Path.GetFileNameWithoutExtension);

        Assert.Equal(files.Order(StringComparer.Ordinal), lines.Select(line => line.Split(' ')[0]));
        Assert.All(lines, line => Assert.EndsWith(".", line));
        Assert.All(Preset.All, preset => Assert.Null(Catalogue.Standard.Find(preset.Name)));
    }

    [Fact]
    public async Task A_preset_is_printed_as_its_file()
    {
        using var folder = new TempFolder();
        var printed = (await folder.Run("presets HeightMap")).Succeeded();
        Assert.Equal(File.ReadAllText(Repository.PathOf("examples/heightmap.json")), printed);
    }

    [Theory]
    [InlineData("drifting-cells", "cells/0000.png")]
    [InlineData("heightmap", "heightmap/height.png heightmap/height.tif")]
    [InlineData("heightmap --frames 3 --loop 120", "heightmap/height.0003.png heightmap/height.0003.tif")]
    [InlineData("heightmap --frames 0-1 -o a/#.png", "a/0.png a/1.png a/height.0000.tif a/height.0001.tif")]
    public async Task A_preset_is_a_still_unless_frames_are_given(string arguments, string files)
    {
        using var folder = new TempFolder();
        (await folder.Run($"render {arguments} --size 16")).Succeeded();
        var written = Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder.Path, path).Replace('\\', '/'));
        Assert.Equal(files.Split(' '), written.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("presets hieghtmap")]
    [InlineData("render hieghtmap")]
    public async Task A_misspelt_preset_is_refused_with_the_right_name(string arguments)
    {
        using var folder = new TempFolder();
        var result = await folder.Run(arguments);
        Assert.Equal(2, result.Code);
        Assert.Contains("did you mean 'heightmap'?", result.Error);
    }
}
