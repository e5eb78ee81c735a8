using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using RenderFarm.Coordinator.Http;
using RenderFarm.Coordinator.Previews;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Previews;

public sealed class PreviewTests : IDisposable
{
    private const string Slow = """
        { "steps": [{ "op": "turing", "iterations": 100000 }], "outputs": [{ "path": "a.png" }] }
        """;

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_job_that_fits_is_shown_exactly_and_leaves_nothing()
    {
        await using var farm = await Start(_folder);
        (await _folder.Run("render worley --size 60x40 -o photo.png")).Succeeded();
        var job = TestJob.Text("""{ "op": "image", "path": "photo.png" }, { "op": "halftone" }""");
        (await _folder.Run("render -", job)).Succeeded();
        using var form = new MultipartFormDataContent
        {
            { new StringContent(job), "job" },
            { new ByteArrayContent(File.ReadAllBytes(_folder["photo.png"])), "image", "photo.png" },
        };

        var (_, pictures) = await Preview(farm, form);

        Assert.Equal(await File.ReadAllBytesAsync(_folder["out.png"], Cancellation), Assert.Single(pictures));
        await AssertNothingIsLeft(farm);
    }

    [Fact]
    public async Task Any_step_and_the_frames_of_a_huge_job_can_be_shown()
    {
        await using var farm = await Start(_folder);
        var job = TestJob.Text(
            """
            { "op": "worley", "cell": "20%" },
            { "op": "crop", "x": { "keys": { "0": 0, "9": "50%" } }, "height": "50%" }
            """,
            """ "width": 400000, "height": 200000, "frames": "5-3", "tile": 8 """,
            "#.tif");

        var (result, frames) = await Preview(farm, new StringContent(job), "size=80&animate=true");
        var (first, still) = await Preview(farm, new StringContent(job), "size=80&step=0&frame=7");

        Assert.Equal(
            (80, 20, 400000, 100000, true), (result.Width, result.Height, result.FullWidth, result.FullHeight, result.IsAnimated));
        Assert.Equal([5, 4, 3], result.Frames);
        Assert.Equal(3, frames.Select(Convert.ToBase64String).Distinct().Count());
        Assert.Equal((false, 7), (first.IsAnimated, Assert.Single(first.Frames)));
        using var picture = ImageFile.Read(new MemoryStream(Assert.Single(still)));
        Assert.Equal((80, 40), (picture.Width, picture.Height));
    }

    [Fact]
    public async Task Every_preset_that_needs_no_photograph_has_a_preview_and_all_have_pictures()
    {
        await using var farm = await Start(_folder);
        foreach (var preset in await farm.Get<PresetListing[]>("/api/presets"))
        {
            Assert.NotEmpty(await farm.Http.GetByteArrayAsync(preset.Picture, Cancellation));
            var job = preset.Job.ToJsonString().Replace("\"warmup\":150", "\"warmup\":3");
            if (!job.Contains("photo.jpg"))
            {
                Assert.Equal(37, (await Preview(farm, new StringContent(job), "size=37")).Facts.Width);
            }
        }
    }

    [Theory]
    [InlineData("", "a.bmp", "$.outputs[0].path: ")]
    [InlineData("size=0", "a.png", "size must be from 1 to 2048")]
    [InlineData("step=1", "a.png", "there is no step 1")]
    [InlineData("frame=2000000000", "a.png", "no preview at this size or frame")]
    public async Task A_refusal_names_its_cause(string query, string path, string cause)
    {
        await using var farm = await Start(_folder);
        using var response = await farm.Post($"/api/previews?{query}", TestJob.Text("""{ "op": "worley" }""", "", path));

        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(
            cause, (await response.Content.ReadFromJsonAsync<JsonElement>(Cancellation)).GetProperty("detail").GetString());
    }

    [Fact]
    public async Task A_preview_goes_before_a_job_of_the_highest_priority()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit(Endless.Replace("\"width\"", "\"priority\": 100, \"width\""));
        await farm.WaitFor(id, job => job.TasksDone > 0);

        Assert.Single((await Preview(farm, new StringContent(Small))).Pictures);
        Assert.Equal(JobState.Running, Assert.Single((await farm.Get<JobPage>("/api/jobs")).Jobs).State);
    }

    [Fact]
    public async Task A_preview_outlasts_changes_to_other_jobs_but_not_its_client()
    {
        await using var farm = await Start(_folder);
        using var leaving = new CancellationTokenSource();
        var waiting = farm.Http.PostAsync("/api/previews?size=64", new StringContent(Slow), leaving.Token);
        await UntilItHasBlobs();
        await farm.Http.DeleteAsync($"/api/jobs/{await farm.Submit(Small)}", Cancellation);
        var seen = Directory.GetDirectories(_folder["store/work"]);
        await CommandLine.Until(() => Directory.GetDirectories(_folder["store/work"]).Except(seen).Any(), "it goes on");

        await leaving.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await AssertNothingIsLeft(farm);
    }

    [Fact]
    public async Task A_coordinator_that_stops_does_not_wait_for_a_preview()
    {
        await using var farm = await Start(_folder);
        var waiting = farm.Post("/api/previews?size=64", Slow);
        await UntilItHasBlobs();

        await farm.Stop();

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await waiting).StatusCode);
        await using var restarted = await farm.StartAgain();
        await AssertNothingIsLeft(restarted);
    }

    private static async Task<(PreviewFacts Facts, List<byte[]> Pictures)> Preview(
        TestCoordinator farm, HttpContent job, string query = "")
    {
        using var response = await farm.Http.PostAsync($"/api/previews?{query}", job, Cancellation);
        var body = await response.Content.ReadAsByteArrayAsync(Cancellation);
        Assert.True(response.IsSuccessStatusCode, Encoding.UTF8.GetString(body));
        var boundary = response.Content.Headers.ContentType!.Parameters.Single().Value!.Trim('"');
        var form = new MultipartReader(boundary, new MemoryStream(body));
        var parts = new List<byte[]>();
        while (await form.ReadNextSectionAsync(Cancellation) is { } part)
        {
            using var content = new MemoryStream();
            await part.Body.CopyToAsync(content, Cancellation);
            parts.Add(content.ToArray());
        }

        return (JsonSerializer.Deserialize<PreviewFacts>(parts[0], JsonSerializerOptions.Web)!, parts[1..]);
    }

    private static async Task AssertNothingIsLeft(TestCoordinator farm)
    {
        Assert.Empty((await farm.Get<JobPage>("/api/jobs")).Jobs);
        foreach (var folder in (string[])["work", "jobs", "outputs"])
        {
            await farm.UntilEmpty(folder);
        }
    }

    private Task UntilItHasBlobs() => CommandLine.Until(
        () => Directory.Exists(_folder["store/work"]) && Directory.GetDirectories(_folder["store/work"]).Length > 0,
        "the preview is under way");
}
