namespace RenderFarm.FarmTests.Faults;

public sealed class CacheFaultTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task A_simulation_goes_on_from_the_cache_of_a_coordinator_that_was_killed()
    {
        Variables["RENDERFARM_CACHE"] = "64M";
        var (coordinator, _) = await StartFarm();
        var first = await AssertCompleted(await Client.Submit(Smoke("0-5")), Smoke("0-5"));

        coordinator.Kill();
        await StartCoordinator().UntilLogged("Listening");
        var second = await AssertCompleted(await Client.Submit(Smoke("0-8")), Smoke("0-8"));

        Assert.Equal((await Status(first.JobId)).TasksTotal, (await Status(second.JobId)).TasksReused);
    }

    private static string Smoke(string frames) => $$"""
        {
          "width": 64, "height": 48, "frames": "{{frames}}",
          "steps": [{ "op": "fluid", "grid": 16, "warmup": 5 }], "outputs": [{ "path": "#.png" }]
        }
        """;
}
