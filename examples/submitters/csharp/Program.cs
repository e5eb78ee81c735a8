// Sends a typed job to a farm, follows its events, and prints each finished file's key in the farm's store.
// usage: RENDERFARM_BROKER=amqp://USER:PASSWORD@HOST:5672/ dotnet run --project examples/submitters/csharp [OPERATION]
using MassTransit;
using RenderFarm.Contracts;

if (!Uri.TryCreate(Environment.GetEnvironmentVariable("RENDERFARM_BROKER"), UriKind.Absolute, out var broker))
{
    Console.Error.WriteLine("Set RENDERFARM_BROKER to amqp://USER:PASSWORD@HOST:5672/.");
    return 2;
}

var submission = new SubmitJob
{
    // Sending the same id again is safe: the farm answers with the same job.
    SubmissionId = Guid.NewGuid().ToString(),
    Job = new JobDocument
    {
        Width = 512,
        Height = 512,
        Steps = [new JobStep(args.FirstOrDefault() ?? "fractal-noise") { ["seed"] = 7 }],
        Outputs = [new JobOutput("texture.png") { ["depth"] = 16 }],
    },
};

// A bus that is made without AddMassTransit reports no usage to its vendor. With it, call DisableUsageTelemetry().
var exitCode = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
var bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
{
    rabbit.Host(broker);

    // This queue ends with the program. A service that must never miss an event gives its endpoint a name.
    rabbit.ReceiveEndpoint(events =>
    {
        events.Handler<JobCompleted>(heard => End(heard.Message.SubmissionId, 0, heard.Message.Outputs, []));
        events.Handler<JobRejected>(heard => End(heard.Message.SubmissionId, 1, [], heard.Message.Errors));
        events.Handler<JobFailed>(heard => End(heard.Message.SubmissionId, 1, [], heard.Message.Errors));
        events.Handler<JobCancelled>(heard => End(heard.Message.SubmissionId, 1, [], [new("$", "it was cancelled")]));
    });
});

await bus.StartAsync(TimeSpan.FromMinutes(1));
try
{
    var queue = await bus.GetSendEndpoint(new Uri($"queue:{SubmitJob.QueueName}"));
    await queue.Send(submission);
    return await exitCode.Task;
}
finally
{
    await bus.StopAsync();
}

// Every submitter hears of every job, and may hear of one twice.
Task End(string? submissionId, int code, IEnumerable<OutputFile> outputs, IEnumerable<JobError> errors)
{
    if (submissionId == submission.SubmissionId && exitCode.TrySetResult(code))
    {
        outputs.ToList().ForEach(output => Console.WriteLine(output.Key));
        errors.ToList().ForEach(Console.Error.WriteLine);
    }

    return Task.CompletedTask;
}
