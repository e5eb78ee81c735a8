using RenderFarm.Coordinator.Running;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;
using RenderFarm.Tests.Scheduling.Simulation;

namespace RenderFarm.Tests.Scheduling;

public sealed class AssemblerTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void A_file_that_is_refused_while_the_store_takes_others_is_its_own_fault()
    {
        File.WriteAllText(_folder["in-the-way"], "");

        var result = Join(new FolderStore(_folder["store"]), new LocalOutputFolder(_folder["in-the-way"]));

        Assert.IsType<IOException>(result.Fault, exactMatch: false);
        Assert.False(result.IsStoreAtFault);
        Assert.Equal(["in-the-way"], _folder.Files());
    }

    [Fact]
    public void A_store_that_takes_nothing_is_at_fault()
    {
        File.WriteAllText(_folder["store"], "");

        Assert.True(Join(new FolderStore(_folder["store"]), new LocalOutputFolder(_folder["store"])).IsStoreAtFault);
    }

    [Fact]
    public void A_store_with_room_for_a_blob_but_not_for_the_file_is_at_fault() =>
        Assert.True(Join(new FolderStore(_folder["store"]), new FullFolder()).IsStoreAtFault);

    public void Dispose() => _folder.Dispose();

    private static JoinResult Join(FolderStore store, IOutputFolder folder)
    {
        var plan = SimulatedJob.PlanOf("", """ "width": 32, "height": 32 """);
        var job = new SimulatedFarm().Coordinator.Scheduler.Add("job", plan, folder, SavedProgress.None);
        var order = new JoinOrder(job, new FileState(0), plan.SegmentsAt(0).Single(), From: 0, To: 1);
        return new Assembler(store, freesParts: false).Join(order);
    }

    private sealed class FullFolder : IOutputFolder
    {
        public string? Refuse(string path) => null;

        public IPendingFile Create(string path) => throw new IOException("No space left on device", SimulatedStore.NoSpace);
    }
}
