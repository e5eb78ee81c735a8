using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Jobs;
using RenderFarm.Coordinator.State;
using RenderFarm.Storage;
using static RenderFarm.Tests.Compatibility.StoppedFarm;

namespace RenderFarm.Tests.Compatibility;

/// <summary>Where one of these fails, mend the code and not the fixtures; see docs/compatibility.md.</summary>
public sealed class Version1Tests : IClassFixture<Version1>, IDisposable
{
    private readonly TempFolder _folder = Version1.Copy();

    private static string[] Pixels => File.ReadAllLines(Version1.PathOf("pixels.txt"));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_job_file_gives_the_same_pixels()
    {
        using var rendered = new TempFolder();
        (await rendered.Run(["render", _folder["job.json"]])).Succeeded();
        Assert.Equal(Pixels, Version1.HashImages(rendered.Path));
    }

    [Fact]
    public async Task A_coordinator_finishes_the_stored_jobs_from_their_blobs()
    {
        // Without its input, the job cannot be computed again from the start.
        File.Delete(_folder[$"store/{JobIntake.UploadFolder(Unfinished)}/{Version1.Photo}"]);
        var (done, total) = Stored(sql => (
            sql.Number("SELECT sum(tasks_done) FROM jobs"), sql.Number("SELECT sum(tasks_total) FROM jobs")));
        Assert.InRange(done, 10, total - 10);

        await using var farm = await TestCoordinator.Start(_folder);
        await AssertFinishes(farm);
        Assert.InRange(Assert.Single(await farm.Get<WorkerStatus[]>("/api/workers")).TasksDone, 1, total - done);
    }

    [Fact]
    public async Task A_coordinator_finishes_the_stored_jobs_without_their_blobs_too()
    {
        Directory.Delete(_folder["store/work"], recursive: true);
        await using var farm = await TestCoordinator.Start(_folder);
        await AssertFinishes(farm);
    }

    [Fact]
    public void The_replies_and_events_that_were_owed_can_be_sent()
    {
        var owed = Stored(sql => Outbox.Oldest(sql, 100));
        Assert.Equal(
            [nameof(JobAccepted), nameof(PlainReply), nameof(JobAccepted), nameof(FrameCompleted)],
            owed.Select(message => message.Kind));
        Assert.Equal(new ReplyRoute("replies", "order-1"), owed[1].Reply);
        var frame = JsonSerializer.Deserialize<FrameCompleted>(owed[3].Body, JsonSerializerOptions.Web);
        Assert.Equal((Unfinished, "order-1", 4), (frame?.JobId, frame?.SubmissionId, frame?.Outputs.Count));
    }

    [Fact]
    public void Every_message_is_read_whole_even_with_a_member_that_a_later_version_adds()
    {
        var samples = JsonNode.Parse(File.ReadAllText(_folder["messages.json"]))?.AsObject() ?? [];
        Assert.Contains("urn:message:RenderFarm.Contracts:SubmitJob", samples);
        Assert.Contains("urn:message:RenderFarm.Contracts.Tasks:RunBatch", samples);
        foreach (var (name, sample) in samples)
        {
            var type = Assert.Contains(name, MessageSamples.Types);
            var later = sample?.DeepClone();
            later?["addedLater"] = new JsonArray(1);
            var read = type.IsEnum ? MessageSamples.Choices(type) : MessageSamples.Rewrite(later, type);
            Assert.Empty(Leaves(sample, name).Except(Leaves(read, name)));
        }

        static IEnumerable<string> Leaves(JsonNode? node, string path) => node switch
        {
            JsonObject members => members.SelectMany(member => Leaves(member.Value, $"{path}.{member.Key}")),
            JsonArray items => items.SelectMany(item => Leaves(item, $"{path}[]")),
            _ => [$"{path} = {node?.ToJsonString()}"],
        };
    }

    [Fact]
    public async Task Every_parameter_default_route_and_option_is_still_there() =>
        Assert.Empty(File.ReadAllLines(_folder["names.txt"]).Except(await Version1.ListNames()));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task State_from_a_newer_version_is_refused_and_left_untouched(bool wasKilled)
    {
        var version = Schema.Migrations.Count + 1;
        using var newer = Version1.Copy();
        using (var sql = new Sql(newer["state/state.db"], SqliteOpenMode.ReadWrite))
        {
            // A process that is killed leaves its last changes in the log beside the database.
            sql.RunScript($"PRAGMA user_version = {version}");
            foreach (var file in wasKilled ? (string[])["state/state.db", "state/state.db-wal"] : [])
            {
                File.Copy(newer[file], _folder[file], overwrite: true);
            }
        }

        var folder = wasKilled ? _folder : newer;
        var before = Contents(folder);
        var refused = await folder.Run("coordinator --state state --store store --urls http://127.0.0.1:0");
        Assert.Equal(1, refused.Code);
        Assert.Contains($"it has version {version}, and this RenderFarm reads up to {version - 1}", refused.Error);
        Assert.Equal(before, Contents(folder));
    }

    [Fact]
    public async Task A_job_of_a_newer_version_is_refused_for_that_alone()
    {
        var job = File.ReadAllText(_folder["job.json"]).Replace("\"version\": 1,", "\"version\": 2, \"layers\": [],");
        File.WriteAllText(_folder["job.json"], job);
        var before = Contents(_folder);
        var refused = await _folder.Run("render job.json");
        Assert.Equal((2, "error: $.version: is newer than this RenderFarm, which reads version 1\n"), (refused.Code, refused.Error));
        Assert.Equal(before, Contents(_folder));
    }

    [Fact]
    public void A_stored_job_of_a_newer_version_is_refused()
    {
        var refusal = Assert.Throws<InvalidDataException>(
            () => StoredJob.Open("""{ "version": 2, "job": {} }"""u8, JobEnvironment.Standard));
        Assert.Contains("has version 2", refusal.Message);
    }

    /// <summary>Every file's bytes, but for the lock and SQLite's index of its log, which hold no state.</summary>
    private static Dictionary<string, byte[]> Contents(TempFolder folder) => folder.Files()
        .Except(["state/lock", "state/state.db-shm"])
        .ToDictionary(file => file, file => File.ReadAllBytes(folder[file]));

    private async Task AssertFinishes(TestCoordinator farm)
    {
        Assert.Empty((await farm.WaitFor(Unfinished)).Errors);
        Assert.Equal(JobState.Completed, (await farm.WaitFor(Waiting)).State);

        // Fetching checks each file against its record, which for the first frame is the fixture's.
        (await farm.Run($"fetch {Unfinished} -o fetched")).Succeeded();
        Assert.Equal(Pixels, Version1.HashImages(_folder["fetched"]));
    }

    private T Stored<T>(Func<Sql, T> query)
    {
        using var database = new StateDatabase(_folder["state"], "state.db");
        return query(database.Sql);
    }
}
