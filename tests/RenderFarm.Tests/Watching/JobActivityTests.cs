using RenderFarm.Coordinator.Watching;

namespace RenderFarm.Tests.Watching;

public sealed class JobActivityTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;

    [Fact]
    public void Workers_troubles_and_runs_are_bounded_and_still_counted()
    {
        var activity = new JobActivity();
        var map = new ProgressMap { Unit = "tiles", Count = 1_000_000, Cells = ProgressMap.EmptyCells(1_000_000) };
        for (var index = 0; index < 1000; index++)
        {
            activity.Workers[activity.Enrol($"w{index}")].TasksDone++;
            activity.Add(new Trouble(Start, $"{index} {new string('x', 10_000)}", "w1"));
            activity.Add(new Trouble(Start, "the disk is full", "w2"));
        }

        map.Show(Enumerable.Range(0, 5000).Select(run => (10L * run, 10L * run + 3)));

        Assert.Equal((65, null, 936), (activity.Workers.Count, activity.Workers[^1].Id, activity.Workers[^1].TasksDone));
        Assert.Equal((100, 2000, 1000), (activity.Troubles.Count, activity.TroubleCount, activity.Troubles[^1].Count));
        Assert.StartsWith("999 x", activity.Troubles[^2].Cause);
        Assert.All(activity.Troubles, trouble => Assert.InRange(trouble.Cause.Length, 1, 501));
        Assert.Equal((1024, 1024, 15_000), (map.Cells.Length, map.Done.Length, map.DoneCount));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(60)]
    public void A_steady_pace_is_found_between_tasks_too_and_falls_to_nothing_when_they_stop(double gap)
    {
        var (rate, now) = (new RecentRate(Start), Start);
        for (var task = 0; task < 100; task++)
        {
            rate.Add(3, now += TimeSpan.FromSeconds(gap));
        }

        Assert.Equal(1, rate.PerSecond(now.AddSeconds(0.9 * gap)) / (3 / gap), 0.01);
        Assert.Equal(0, rate.PerSecond(now.AddSeconds(6 + 4 * gap)));
    }

    [Fact]
    public void The_pace_after_a_long_rest_is_the_new_one()
    {
        var rate = new RecentRate(Start);
        rate.Add(1000, Start.AddSeconds(1));
        for (var second = 1000; second <= 1003; second++)
        {
            rate.Add(10, Start.AddSeconds(second));
        }

        Assert.Equal(10, rate.PerSecond(Start.AddSeconds(1003)), 0.1);
    }
}
