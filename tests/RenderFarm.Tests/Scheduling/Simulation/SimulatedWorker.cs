using RenderFarm.Contracts.Tasks;
using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>A worker whose tasks only take time, and check and leave marks in the store.</summary>
internal sealed class SimulatedWorker(SimulatedFarm farm, string id, int threads)
    : WorkerProtocol(farm.Time, farm.Random, id, threads)
{
    public double TaskSeconds { get; set; } = 0.3;

    /// <summary>Which tasks fail here.</summary>
    public Func<SimulatedJob, TaskId, bool> Fails { get; set; } = (_, _) => false;

    public int Runs { get; private set; }

    protected override void Tell(Action<Scheduler> message) => farm.Tell(message);

    protected override void Run(string jobId, TaskId task, Action<TaskResult> ended)
    {
        var job = farm.Jobs[jobId];
        Runs++;
        job.Runs++;
        var pass = job.PassOf(task);
        var seconds = TaskSeconds * (0.5 + farm.Random.NextDouble());

        // A tile reads itself and a neighbour, so a loss elsewhere goes unseen.
        var missing = pass.Needs()
            .SelectMany(need => new[] { task.Part, task.Part + 1 }.Select(part => (Need: need, Part: part % need.Parts)))
            .Where(read => !farm.Store.Has(read.Need, read.Part))
            .Select(read => read.Need.Task(read.Part))
            .FirstOrDefault();
        After(seconds, () =>
        {
            if (farm.Kills(job, task))
            {
                farm.Replace(this);
                return;
            }

            var outcome = missing is not null ? TaskOutcome.InputLost
                : Fails(job, task) ? TaskOutcome.Failed
                : farm.Store.IsFull ? TaskOutcome.StoreFailed
                : TaskOutcome.Done;
            if (outcome == TaskOutcome.Done)
            {
                farm.Store.Write(pass, task.Part);
            }

            ended(new TaskResult(task, outcome, seconds, new JobError("$", "the simulated cause"), missing)
            {
                Bytes = SimulatedStore.PartBytes,
                IsStoreFull = outcome == TaskOutcome.StoreFailed,
            });
        });
    }
}
