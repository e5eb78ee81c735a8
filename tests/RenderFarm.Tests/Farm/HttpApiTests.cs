using System.Net;
using System.Net.Http.Headers;
using System.Net.ServerSentEvents;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

public sealed class HttpApiTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_job_is_accepted_followed_and_downloaded_with_the_pixels_of_a_local_render()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit(Small.Replace("a.png", "./maps/é 1.png"));

        var events = SseParser.Create(await farm.Http.GetStreamAsync($"/api/jobs/{id}/events", Cancellation));
        var last = JsonNode.Parse((await events.EnumerateAsync(Cancellation).LastAsync(Cancellation)).Data);
        Assert.Equal("completed", (string?)last?["state"]);

        (await _folder.Run("render -", Small)).Succeeded();
        var expected = File.ReadAllBytes(_folder["a.png"]);
        var file = new OutputFile
        {
            Path = "maps/é 1.png",
            Key = $"outputs/{id}/maps/é 1.png",
            Bytes = expected.Length,
            Sha256 = Convert.ToHexStringLower(SHA256.HashData(expected)),
        };
        Assert.Equal([file], (await farm.Job(id)).Outputs);
        Assert.Equal(expected, await farm.Http.GetByteArrayAsync($"/api/jobs/{id}/outputs/maps/é 1.png", Cancellation));

        farm.Http.DefaultRequestHeaders.Range = new RangeHeaderValue(5, 9);
        Assert.Equal(expected[5..10], await farm.Http.GetByteArrayAsync($"/api/jobs/{id}/outputs/maps/é 1.png", Cancellation));
        await farm.UntilEmpty("work");
    }

    [Fact]
    public async Task A_download_that_the_store_refuses_names_the_cause_and_can_be_tried_again()
    {
        await using var farm = await Start(_folder);
        var job = await farm.WaitFor(await farm.Submit(Small));
        using var held = File.Open(_folder[$"store/{job.Outputs[0].Key}"], FileMode.Open, FileAccess.Write, FileShare.None);

        using var response = await farm.Http.GetAsync($"/api/jobs/{job.Id}/outputs/a.png", Cancellation);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, response.StatusCode);
        Assert.Contains("Cannot use the store", await response.Content.ReadAsStringAsync(Cancellation));
    }

    [Fact]
    public async Task Many_readers_of_the_front_page_at_once_each_get_all_of_it()
    {
        await using var farm = await Start(_folder);
        var first = await farm.Submit(Small);
        var second = await farm.Submit(Small);

        var pages = await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => farm.Http.GetStringAsync("/", Cancellation)));

        Assert.All(pages, page => Assert.Matches($"(?s){second}.*{first}", page));
    }

    [Fact]
    public async Task A_change_of_priority_is_an_event()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit(Endless);
        (await farm.Run($"pause {id}")).Succeeded();
        var stream = await farm.Http.GetStreamAsync($"/api/jobs/{id}/events", Cancellation);
        await using var events = SseParser.Create(stream).EnumerateAsync(Cancellation).GetAsyncEnumerator(Cancellation);
        Assert.True(await events.MoveNextAsync());

        (await farm.Run($"priority {id} 80")).Succeeded();

        Assert.True(await events.MoveNextAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1), Cancellation));
        Assert.Equal(80, (int?)JsonNode.Parse(events.Current.Data)?["priority"]);
    }

    [Fact]
    public async Task Every_state_of_a_worker_has_a_metric_before_any_worker_is_in_it()
    {
        await using var farm = await Start(_folder);

        var metrics = await farm.Http.GetStringAsync("/metrics", Cancellation);

        Assert.All(
            ["ready", "draining", "drained", "stopped", "unfit", "set-aside", "lost"],
            state => Assert.Contains($"renderfarm_workers{{state=\"{state}\"}} ", metrics));
    }

    [Theory]
    [InlineData("../a.png", "leaves the job's folder")]
    [InlineData("x/.. /../a.png", "leaves the job's folder")]
    [InlineData("..\\\\a.png", "leaves the job's folder")]
    [InlineData("/tmp/a.png", "leaves the job's folder")]
    [InlineData("C:/a.png", "names a drive")]
    [InlineData("http://localhost/a.png", "is a URL")]
    [InlineData("a.png/b.png\" }, { \"path\": \"a.png", "needs a folder where $.outputs[1] writes a file")]
    public async Task A_path_outside_the_job_is_refused_as_a_problem_with_its_errors(string path, string cause)
    {
        await using var farm = await Start(_folder);
        using var response = await farm.Post("/api/jobs", Small.Replace("a.png", path));

        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (response.StatusCode, response.Content.Headers.ContentType?.MediaType));
        var error = JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancellation))?["errors"]?[0];
        Assert.Equal("$.outputs[0].path", (string?)error?["path"]);
        Assert.Contains(cause, (string?)error?["message"]);
        Assert.Empty((await farm.Get<JobPage>("/api/jobs")).Jobs);
    }

    [Fact]
    public async Task Bad_bodies_name_their_cause_and_leave_no_uploads()
    {
        await using var farm = await Start(_folder, change: terminal => terminal with
        {
            Variable = name => name is "RENDERFARM_LIMIT_UPLOAD_BYTES" or "RENDERFARM_LIMIT_DOCUMENT_BYTES" ? "1000" : null,
        });
        static MultipartFormDataContent Upload(int bytes, string name) =>
            new() { { new ByteArrayContent(new byte[bytes]), "image", name } };
        var cutShort = new StringContent("--x\r\nContent-Disposition: form-data; name=job\r\n\r\n{");
        cutShort.Headers.ContentType = MediaTypeHeaderValue.Parse("multipart/form-data; boundary=x");

        foreach (var (body, cause) in ((HttpContent, string)[])
        [
            (new StringContent(""), "the job is empty"),
            (new StringContent(new string(' ', 2000)), "limit of 1000 bytes"),
            (Upload(2000, "a.png"), "limit of 1000 bytes"),
            (Upload(10, "../a.png"), "leaves the job"),
            (Upload(10, "a.png"), "no part named"),
            (cutShort, "cut short"),
        ])
        {
            using var response = await farm.Http.PostAsync("/api/jobs", body, Cancellation);
            Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
            Assert.Contains(cause, await response.Content.ReadAsStringAsync(Cancellation));
        }

        await farm.UntilEmpty("jobs");
    }

    [Fact]
    public async Task A_repeated_idempotency_key_starts_no_second_job()
    {
        await using var farm = await Start(_folder);
        farm.Http.DefaultRequestHeaders.Add("Idempotency-Key", "'; DROP TABLE jobs; --");
        var ids = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => farm.Submit(Small)));

        Assert.Equal(ids.Distinct(), (await farm.Get<JobPage>("/api/jobs")).Jobs.Select(job => job.Id));
        Assert.Single(ids.Distinct());
    }

    [Fact]
    public async Task Jobs_and_files_are_listed_in_pages()
    {
        await using var farm = await Start(_folder);
        string[] ids =
        [
            await farm.Submit(Small),
            await farm.Submit(Endless),
            await farm.Submit($"{{ \"frames\": \"1-3\", {Small[1..].Replace("a.", "#.")}")
        ];
        await farm.WaitFor(ids[2]);

        var first = await farm.Get<JobPage>("/api/jobs?limit=2");
        var second = await farm.Get<JobPage>($"/api/jobs?limit=2&cursor={first.Next}");
        Assert.Equal([ids[2], ids[1], ids[0]], first.Jobs.Concat(second.Jobs).Select(job => job.Id));
        Assert.Null(second.Next);
        Assert.Equal(ids[1], Assert.Single((await farm.Get<JobPage>("/api/jobs?state=running")).Jobs).Id);

        var files = await farm.Get<OutputPage>($"/api/jobs/{ids[2]}/outputs?limit=2");
        var rest = await farm.Get<OutputPage>($"/api/jobs/{ids[2]}/outputs?cursor={files.Next}");
        Assert.Equal(["1.png", "2.png", "3.png"], files.Outputs.Concat(rest.Outputs).Select(file => file.Path).Order());
    }

    [Fact]
    public async Task What_is_not_there_is_not_found()
    {
        await using var farm = await Start(_folder);
        var id = (await farm.WaitFor(await farm.Submit(Small))).Id;
        foreach (var route in (string[])
            ["nobody", "nobody/events", $"{id}/outputs/b.png", $"{id}/outputs/..%5C..%5Cfarm-id", $"{id}/outputs/..%2F..%2Ffarm-id"])
        {
            Assert.Equal(HttpStatusCode.NotFound, (await farm.Http.GetAsync($"/api/jobs/{route}", Cancellation)).StatusCode);
        }
    }

    [Fact]
    public async Task With_a_token_only_the_health_check_is_open()
    {
        await using var farm = await Start(_folder, "--token s3cret");
        Assert.Equal("ok", await farm.Http.GetStringAsync("/healthz", Cancellation));
        foreach (var route in (string[])["/api/jobs", "/api/ops", "/openapi/v1.json", "/nothing"])
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await farm.Http.GetAsync(route, Cancellation)).StatusCode);
        }

        Assert.Contains("token is missing or wrong", (await farm.Run("jobs --token s3cre")).Error);
        (await farm.Run("jobs --token s3cret")).Succeeded();
        Assert.DoesNotContain("s3cre", farm.Log);
    }

    [Theory]
    [InlineData("Host", "other.example", 403)]
    [InlineData("Host", "farm.example:80", 200)]
    [InlineData("Origin", "http://other.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    public async Task Foreign_hosts_and_origins_are_refused(string header, string value, int status)
    {
        await using var farm = await Start(_folder, "--allow-host farm.example");
        farm.Http.DefaultRequestHeaders.Add(header, value);
        Assert.Equal(status, (int)(await farm.Http.GetAsync("/api/workers", Cancellation)).StatusCode);
    }

    [Fact]
    public async Task The_OpenApi_document_lists_every_route()
    {
        await using var farm = await Start(_folder);
        var paths = (await farm.Get<JsonElement>("/openapi/v1.json"))
            .GetProperty("paths").EnumerateObject().Select(path => path.Name);
        Assert.Superset(
            new HashSet<string>
            {
                "/api/jobs", "/api/jobs/{id}", "/api/jobs/{id}/retry", "/api/jobs/{id}/events",
                "/api/workers", "/api/ops", "/healthz"
            },
            paths.ToHashSet());
    }
}
