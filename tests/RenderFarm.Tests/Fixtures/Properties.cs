using CsCheck;

namespace RenderFarm.Tests.Fixtures;

internal static class Properties
{
    public static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks a property on the same values in every run, and names the one that breaks it.</summary>
    public static void Check<T>(this Gen<T> values, Action<T> assert, int count = 500)
    {
        var random = new PCG(1, 2026);
        for (var index = 0; index < count; index++)
        {
            var value = values.Generate(random, null, out _);
            try
            {
                assert(value);
            }
            catch (Exception fault)
            {
                throw new InvalidOperationException($"The property fails for {CsCheck.Check.Print(value)}.", fault);
            }
        }
    }
}
