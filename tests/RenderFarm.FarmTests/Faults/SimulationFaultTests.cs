namespace RenderFarm.FarmTests.Faults;

public sealed class SimulationFaultTests(Broker broker) : FarmTest(broker)
{
    [Theory]
    [InlineData("""{ "op": "turing", "levels": 6, "iterationsPerFrame": 4 }""")]
    [InlineData("""{ "op": "fluid", "grid": 64, "stepsPerFrame": 3 }""")]
    public async Task A_worker_and_the_coordinator_killed_mid_simulation_change_no_pixel(string step)
    {
        var job = $$"""
            { "width": 256, "height": 192, "tile": 128, "frames": "20-1:-10", "steps": [{{step}}],
              "outputs": [{ "path": "#.tif", "depth": 32 }] }
            """;
        var (coordinator, worker) = await StartFarm();
        var submission = await RunPartly(job, worker, status => status.OutputCount >= 2);

        worker.Kill();
        coordinator.Kill();
        StartCoordinator();
        StartWorker();

        await AssertCompleted(submission, job);
        await UntilNoBlobIsLeft();
    }
}
