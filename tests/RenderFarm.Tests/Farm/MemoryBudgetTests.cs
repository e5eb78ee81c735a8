using RenderFarm.Worker;

namespace RenderFarm.Tests.Farm;

public sealed class MemoryBudgetTests
{
    [Fact]
    public async Task A_small_task_does_not_overtake_a_large_one_that_waits()
    {
        var budget = new MemoryBudget(10);
        budget.Take(1, CancellationToken.None);
        var large = new Thread(() => budget.Take(20, CancellationToken.None)) { IsBackground = true };
        large.Start();
        await CommandLine.Until(() => large.ThreadState.HasFlag(ThreadState.WaitSleepJoin), "the large task waits");

        Assert.Throws<OperationCanceledException>(() => budget.Take(1, new CancellationToken(canceled: true)));
        budget.Return(1);
        large.Join();
        budget.Return(20);
        budget.Take(1, new CancellationToken(canceled: true));
    }
}
