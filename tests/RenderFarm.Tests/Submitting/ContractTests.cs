using System.Text.Json;
using System.Text.Json.Nodes;

namespace RenderFarm.Tests.Submitting;

public sealed class ContractTests
{
    [Theory]
    [InlineData("null", false)]
    [InlineData("\"2030-01-01T00:00:00Z\"", true)]
    public void A_newer_farms_state_and_members_are_read_and_its_end_is_seen(string finishedAt, bool hasEnded)
    {
        var text = $$"""{ "id": "a", "state": "archived", "cost": { "euros": 1 }, "finishedAt": {{finishedAt}} }""";
        var job = JsonSerializer.Deserialize<JobStatus>(text, JsonSerializerOptions.Web);
        Assert.Equal(("a", JobState.Unknown, hasEnded), (job?.Id, job?.State, job?.HasEnded));
    }

    [Fact]
    public void A_document_is_written_as_a_job_file_with_only_what_was_set()
    {
        var job = new JobDocument
        {
            Wrap = Wrap.Both,
            Steps = [new("worley") { ["cell"] = 8 }],
            Outputs = [new("a.png")],
        };
        const string Text = """{"wrap":"both","steps":[{"op":"worley","cell":8}],"outputs":[{"path":"a.png"}]}""";
        Assert.Equal(Text, job.ToJson());
        Assert.Equal(Text, JsonSerializer.Deserialize<JobDocument>(Text, JsonSerializerOptions.Web)?.ToJson());
    }

    [Theory]
    [InlineData("RenderFarm.Storage")]
    [InlineData("RenderFarm.Worker")]
    [InlineData("RenderFarm.Coordinator")]
    [InlineData("renderfarm")]
    public void Only_the_two_libraries_have_public_types(string assembly) =>
        Assert.Empty(System.Reflection.Assembly.Load(assembly).GetExportedTypes());

    [Fact]
    public async Task The_OpenApi_document_names_the_states_that_a_farm_sends()
    {
        using var folder = new TempFolder();
        await using var farm = await TestCoordinator.Start(folder);
        var document = await farm.Get<JsonObject>("/openapi/v1.json");
        Assert.Equal(
            """["queued","running","paused","completed","failed","cancelled"]""",
            document["components"]?["schemas"]?["JobState"]?["enum"]?.ToJsonString());
    }
}
