using System.Diagnostics;

namespace RenderFarm.FarmTests.Fixtures;

/// <summary>Waits on conditions that take a request to check.</summary>
internal static class Waiting
{
    /// <summary>The deadline only keeps a broken test from hanging.</summary>
    public static async Task Until(Func<Task<bool>> condition, string what)
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(2), $"Gave up waiting until {what}.");
            await Task.Delay(40, TestContext.Current.CancellationToken);
        }
    }
}
