using RenderFarm.Algorithms.BlueNoise;
using RenderFarm.Algorithms.BlueNoise.Parallel;

namespace RenderFarm.Tests.BlueNoise;

/// <summary>The parallel method's keys from sweeps over the whole torus, with no tiles, borders or rounds.</summary>
internal static class PlainThinning
{
    public static int[] Keys(Mask mask)
    {
        var schedule = new Schedule(mask);
        var keys = Enumerable.Repeat(schedule.LastKey, (int)mask.Samples).ToArray();
        foreach (var round in schedule.Rounds)
        {
            var field = new PlainField(mask, round.Level);
            foreach (var sweep in round.Sweeps)
            {
                Take(field, sweep, keys, schedule.LastKey, grade => schedule.KeyOfZero(sweep, grade));
                if (sweep.ThinsSeeds)
                {
                    Take(field, sweep, keys, Schedule.SeedKey, grade => schedule.KeyOfSeed(sweep, grade));
                }
            }
        }

        return keys;
    }

    private static void Take(PlainField field, Sweep sweep, int[] keys, int mark, Func<int, int> keyOf)
    {
        var scores = field.Energies(pixel => keys[pixel] == mark, reversesTies: mark != Schedule.SeedKey);
        var threshold = Schedule.Threshold(field.Kernel, sweep.To);
        var span = 2L * Math.Max(1, Schedule.Threshold(field.Kernel, sweep.From) - threshold);
        var near = PlainField.Offsets(sweep.Clearance).ToArray();
        var taken = Enumerable.Range(0, keys.Length)
            .Where(pixel => keys[pixel] == mark && scores[pixel] >= threshold)
            .Where(pixel => near
                .SelectMany(a => near.Select(b => field.Moved(pixel, a, b, 0)).Append(field.Moved(pixel, 0, 0, a)))
                .All(rival => keys[rival] != mark || scores[rival] <= scores[pixel]))
            .ToArray();
        foreach (var pixel in taken)
        {
            keys[pixel] = keyOf((int)Math.Max(0, Schedule.Grades - 1 - (scores[pixel] - threshold) * Schedule.Grades / span));
        }
    }
}
