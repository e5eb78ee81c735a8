using System.Text;
using RabbitMQ.Client;
using RenderFarm.Coordinator.Queue;
using RenderFarm.Tests.Planning;

namespace RenderFarm.Tests.Jobs;

/// <summary>Documents within the limit of bytes whose checking or answers could take far more than their size.</summary>
public sealed class BulkyJobTests
{
    private const string Sound = """ "steps": [{ "op": "worley" }], "outputs": [{ "path": "a.png" }] """;

    private static readonly string Long = new('x', 1 << 20);

    [Fact]
    public void A_long_name_is_refused() =>
        Assert.Contains("longer than 200", Assert.Single(Faults($""" "{Long}": [0, 0], {Sound}""")).Message);

    [Fact]
    public void Too_many_values_are_refused()
    {
        var zeros = string.Join(',', new int[200_000]);
        Assert.Contains("limit of 196608", Assert.Single(Faults($""" "name": [{zeros}], {Sound}""")).Message);
    }

    [Fact]
    public void A_long_id_is_refused_and_not_repeated()
    {
        var faults = Faults($$"""
            "steps": [{ "op": "worley", "id": "{{Long}}" }, { "op": "blur", "input": "q" }],
            "outputs": [{ "path": "a.png" }]
            """);
        Assert.Equal(["$.steps[0].id", "$.steps[1].input"], faults.Select(fault => fault.Path));
        Assert.All(faults, fault => Assert.InRange(fault.Message.Length, 1, 200));
    }

    [Fact]
    public void Outputs_times_frames_are_counted_without_visiting_each()
    {
        var outputs = string.Join(',', Enumerable.Range(0, 256).Select(index => $$"""{ "path": "{{index}}/#.png" }"""));
        string Job(string frames) =>
            $$"""{ "frames": "{{frames}}", "steps": [{ "op": "worley" }], "outputs": [{{outputs}}] }""";
        Assert.Equal(PlannerTests.Plan(Job("0-1")).Census.Total, PlannerTests.Plan(Job("0-99999")).Census.Total);
    }

    [Fact]
    public void A_submission_id_too_long_for_its_events_is_refused()
    {
        var body = Encoding.UTF8.GetBytes($$"""{ "message": { "jobText": "{}", "submissionId": "{{Long}}" } }""");
        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json" };
        var message = QueuedSubmission.Read(properties, body, Limits.Default);
        Assert.Contains("limit of 4096", message.Fault?.Message);
        Assert.Equal(4096, message.Submission.Id?.Length);
    }

    [Fact]
    public void A_binary_id_that_grew_in_decoding_is_not_sent_back()
    {
        var properties = new BasicProperties { ReplyTo = "replies", CorrelationId = new string('\uFFFD', 100) };
        var reply = QueuedSubmission.Read(properties, default, Limits.Default).Submission.Reply;
        Assert.Equal(("replies", null), (reply?.Queue, reply?.CorrelationId));
    }

    private static IReadOnlyList<JobError> Faults(string members) =>
        Assert.Throws<BadJobException>(() => PlannerTests.Plan($"{{{members}}}")).Errors;
}
