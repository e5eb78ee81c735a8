namespace RenderFarm.Algorithms.Parameters;

/// <summary>Finds the name that a misspelling was meant to be.</summary>
internal static class Spelling
{
    /// <summary>Nobody misspells a longer name, and comparing takes the product of the lengths.</summary>
    private const int LongestName = 64;

    /// <summary>The end of an error message: the nearest valid name, or else all of them.</summary>
    public static string Suggest(string given, IEnumerable<string> names)
    {
        var valid = names.Where(name => name.Length <= LongestName).ToList();
        var typed = Letters(given[..Math.Min(given.Length, LongestName)]);
        var nearest = valid.MinBy(name => Distance(typed, Letters(name)));
        if (nearest is not null && Distance(typed, Letters(nearest)) <= Math.Max(2, typed.Length / 3))
        {
            return $"; did you mean '{nearest}'?";
        }

        return valid.Count == 0 ? "" : $"; the choices are {string.Join(", ", valid)}";
    }

    private static string Letters(string name) => name.Replace("-", "").Replace("_", "").ToUpperInvariant();

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours between two words.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var change = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(change, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
