namespace RenderFarm.Tests.Inputs;

/// <summary>How images reach a farm, and what a job there may not read.</summary>
public sealed class FarmInputTests : IDisposable
{
    private static readonly MadeImage Photo = new(30, 20, 3);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Submit_uploads_stills_and_sequences_and_passes_on_what_the_farm_has()
    {
        var images = new Dictionary<string, string>
        {
            ["shot/in.1001.png"] = "shot/in.####.png",
            ["one/été 1.png"] = "one/été 1.png",
            ["two/été 1.png"] = _folder["two/été 1.png"],
            ["store/inputs/shared.png"] = "store:inputs/shared.png",
            ["inline.png"] = $"data:image/png;base64,{Convert.ToBase64String((Photo with { Seed = 4 }).Png())}",
        };
        foreach (var (index, file) in images.Keys.Append("shot/in.1002.png").Index())
        {
            Save(file, (Photo with { Seed = index }).Png());
        }

        var steps = images.Values.Select((path, index) => MadeImage.Step(path, $"\"id\": \"s{index}\""));
        var outputs = images.Select((_, index) => $$"""{ "from": "s{{index}}", "path": "out/{{index}}.#.png" }""");
        await using var farm = await TestCoordinator.Start(_folder);
        (await farm.Run(
            "submit - --wait",
            $$"""{ "steps": [{{string.Join(',', steps)}}], "outputs": [{{string.Join(',', outputs)}}] }""")).Succeeded();

        foreach (var (seed, name) in ((string[])["0.1001", "1.1001", "2.1002", "3.1001", "4.1002", "0.1002"]).Index())
        {
            using var written = ImageFile.Read(_folder[$"out/{name}.png"]);
            Assert.Equal((Photo with { Seed = seed }).Samples(), written.Samples());
        }
    }

    [Fact]
    public async Task A_job_reads_nothing_but_its_uploads_and_the_inputs_folder()
    {
        Save("secret.png", Photo.Png());
        Save("store/outputs/other/a.png", Photo.Png());
        await using var farm = await TestCoordinator.Start(_folder);
        var causes = new Dictionary<string, string>
        {
            [_folder["secret.png"]] = "it is a path on the server",
            ["secret.png"] = "no upload has this name",
            ["../../../../secret.png"] = "it leaves its folder",
            ["..\\..\\..\\..\\secret.png"] = "it leaves its folder",
            ["store:inputs/../../secret.png"] = "it leaves its folder",
            ["store:outputs/other/a.png"] = "inputs folder",
            ["store:inputs/gone.png"] = "there is no such file",
            [$"{farm.Http.BaseAddress}healthz"] = "it is a URL",
            [new Uri(_folder["secret.png"]).AbsoluteUri] = "it is a URL",
        };
        foreach (var (path, cause) in causes)
        {
            using var response = await farm.Post("/api/jobs", TestJob.Text(MadeImage.Step(path)));
            Assert.Equal(400, (int)response.StatusCode);
            Assert.Contains(cause, await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
        }
    }

    [Fact]
    public async Task A_truncated_upload_fails_its_job_by_name_and_one_that_no_step_reads_is_refused()
    {
        Save("cut.png", Photo.Png()[..200]);
        await using var farm = await TestCoordinator.Start(_folder);
        var result = await farm.Run("submit blur -i cut.png --wait");
        Assert.Equal(2, result.Code);
        Assert.Contains("cannot read 'cut.png': it is truncated", result.Error);
        Assert.True((await farm.Job(result.Out.Trim())).IsJobAtFault);

        using var form = new MultipartFormDataContent
        {
            { new StringContent(TestCoordinator.Small), "job" },
            { new ByteArrayContent(Photo.Png()), "image", "spare.png" },
        };
        using var response = await farm.Http.PostAsync("/api/jobs", form, TestContext.Current.CancellationToken);
        Assert.Contains(
            "no step reads the upload",
            await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
    }

    private void Save(string path, byte[] content)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[path]) ?? "");
        File.WriteAllBytes(_folder[path], content);
    }
}
