namespace RenderFarm.Contracts.Tasks;

/// <summary>The names of the queues between a coordinator and its workers.</summary>
internal static class Queues
{
    public const string Reports = "renderfarm-reports";

    public static string OfWorker(string workerId) => $"renderfarm-worker-{workerId}";
}
