using System.Collections.Concurrent;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>Counts what a soak has done. What goes wrong is told at once, on standard error.</summary>
internal sealed class SoakTally
{
    private readonly ConcurrentDictionary<string, long> _counts = new();

    public long this[string what] => _counts.GetValueOrDefault(what);

    public void Count(string what, long amount = 1) => _counts.AddOrUpdate(what, amount, (_, sum) => sum + amount);

    public void Lost(string cause) => Fault("lost", cause);

    public void Wrong(string cause) => Fault("wrong", cause);

    public string List(params IEnumerable<string> counts) =>
        string.Join(", ", counts.Select(what => $"{this[what]} {what}"));

    private void Fault(string what, string cause)
    {
        Count(what);
        Console.Error.WriteLine($"{DateTime.UtcNow:u} {cause}");
    }
}
