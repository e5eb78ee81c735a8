using RenderFarm.Algorithms.Graph;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Tests.Scheduling.Scale;

/// <summary>One task of a stage.</summary>
/// <param name="Seconds">On a worker, with its reads and writes.</param>
/// <param name="StoreBytes">What it reads and writes.</param>
/// <param name="DeleteSeconds">On the coordinator, to free what it wrote.</param>
internal sealed record TaskCost(double Seconds, double StoreBytes = 0, double DeleteSeconds = 0);

/// <summary>Joining one output's files on the coordinator.</summary>
/// <param name="CopySeconds">To read one piece and append it.</param>
/// <param name="HashSeconds">To hash one piece's bytes.</param>
/// <param name="IsHashedAsCopied">False for a format that goes back in its file, which is hashed once whole.</param>
/// <param name="CloseSeconds">Of a core, to create and rename a file.</param>
/// <param name="FlushSeconds">Of waiting for the disk, once a file.</param>
internal sealed record JoinCost(
    double CopySeconds, double HashSeconds, bool IsHashedAsCopied, double CloseSeconds, double FlushSeconds)
{
    public double PieceBytes { get; init; }

    public static JoinCost Free { get; } = new(0, 0, true, 0, 0);
}

/// <param name="Latency">The seconds that a message takes on an idle broker.</param>
/// <param name="MessagesPerSecond">The most that it carries, in both directions together.</param>
internal sealed record BrokerCost(double Latency, double MessagesPerSecond)
{
    public static BrokerCost Free { get; } = new(0, double.PositiveInfinity);
}

/// <summary>What each part of one job costs.</summary>
/// <param name="Turn">Runs a turn of the scheduler, with its commit, and says how many seconds that took.</param>
internal sealed record FarmCosts(
    Func<Pass, TaskCost> Task, Func<OutputPlan, JoinCost> Join, BrokerCost Broker, Func<Action, double> Turn)
{
    /// <summary>Turns that take the same time whatever they do.</summary>
    public static Func<Action, double> TurnsOf(double seconds) => turn =>
    {
        turn();
        return seconds;
    };
}

/// <summary>How often things go badly. Each is a share, from 0 to 1.</summary>
/// <param name="SlowTasks">Tasks that take five times as long.</param>
/// <param name="SlowWorkers">Workers that run at half speed.</param>
/// <param name="Deaths">Workers that die during the job, rounded up.</param>
internal sealed record Mishaps(double SlowTasks, double SlowWorkers, double Deaths)
{
    public const double SlowTaskFactor = 5;
    public const double SlowWorkerFactor = 2;
    public const double SecondsToReplace = 5;

    public static Mishaps None { get; } = new(0, 0, 0);

    public static Mishaps Usual { get; } = new(SlowTasks: 1 / 200.0, SlowWorkers: 1 / 50.0, Deaths: 1 / 100.0);
}
