namespace RenderFarm.Tests.Scheduling.Simulation;

/// <summary>Carries messages, as badly as it is told to. Each chance is from 0 to 1.</summary>
internal sealed class SimulatedBroker(Timeline time, Random random)
{
    public double Loses { get; set; }

    public double Delays { get; set; }

    public double Repeats { get; set; }

    /// <summary>Until then, messages wait with their senders.</summary>
    public double DownUntil { get; set; }

    public void Carry(Action deliver)
    {
        var copies = random.NextDouble() < Loses ? 0 : random.NextDouble() < Repeats ? 2 : 1;
        for (var copy = 0; copy < copies; copy++)
        {
            var delay = random.NextDouble() * (random.NextDouble() < Delays ? 20 : 0.01);
            time.After(Math.Max(0, DownUntil - time.Seconds) + delay, deliver);
        }
    }
}
