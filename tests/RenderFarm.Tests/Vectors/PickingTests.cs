using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Tests.Vectors;

public sealed class PickingTests
{
    private static readonly float[] Counting = [.. Enumerable.Range(0, 100).Select(index => (float)index)];

    [Fact]
    public void Every_lane_can_pick_any_sample_of_two_vectors()
    {
        for (var shift = 0; shift < 32; shift++)
        {
            var offsets = (Lanes.Indices * 7 + Lanes.All(shift)) & Lanes.All(31);
            Assert.Equal(Lanes.ToFloats(offsets + Lanes.All(5)), Lanes.PickFromTwo(Counting, 5, offsets));
        }
    }

    [Fact]
    public void Every_lane_reads_its_own_run_of_four()
    {
        var starts = Vector512.Create(96, 0, 3, 3, 50, 17, 95, 1, 64, 33, 8, 80, 2, 71, 49, 12);
        var runs = default(Fours);
        runs.Read(Counting, starts);
        Assert.Equal(
            Enumerable.Range(0, 4).Select(tap => Lanes.ToFloats(starts + Lanes.All(tap))), [runs.A, runs.B, runs.C, runs.D]);
    }
}
