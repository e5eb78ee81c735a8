namespace RenderFarm.Algorithms.Vectors;

/// <summary>
/// Elementary functions for weights and rates, from plain arithmetic. <see cref="Math"/> calls the system's library,
/// whose last bits differ between the machines of one farm.
/// </summary>
internal static class ScalarMath
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>The base-2 logarithm of a positive number; exact at powers of two.</summary>
    public static double Log2(double x)
    {
        var exponent = Math.ILogB(x * Math.Sqrt(2));
        var m = Math.ScaleB(x, -exponent);
        var s = (m - 1) / (m + 1);
        var series = 0.0;
        for (var odd = 25; odd >= 1; odd -= 2)
        {
            series = series * s * s + 1.0 / odd;
        }

        return exponent + 2 * s * series / Ln2;
    }

    public static double Exp2(double x)
    {
        x = Math.Clamp(x, -1100, 1100);
        var whole = Math.Round(x);
        var rest = (x - whole) * Ln2;
        var series = 1.0;
        for (var term = 16; term >= 1; term--)
        {
            series = 1 + series * rest / term;
        }

        return Math.ScaleB(series, (int)whole);
    }

    public static double Log(double x) => Log2(x) * Ln2;

    public static double Exp(double x) => Exp2(x / Ln2);

    /// <summary>x to a power, and 0 where x is not positive.</summary>
    public static double Pow(double x, double power) => x > 0 ? Exp2(Log2(x) * power) : 0;

    /// <summary>The sine of an angle given in whole turns.</summary>
    public static double SinTurns(double turns)
    {
        var near = turns - Math.Round(turns);
        var angle = Math.CopySign(Math.Min(Math.Abs(near), 0.5 - Math.Abs(near)), near) * Math.Tau;
        var series = 1.0;
        for (var odd = 23; odd >= 3; odd -= 2)
        {
            series = 1 - series * angle * angle / (odd * (odd - 1));
        }

        return angle * series;
    }

    public static double CosTurns(double turns) => SinTurns(turns - Math.Round(turns) + 0.25);

    /// <summary>The remainder that is never negative.</summary>
    [MethodImpl(Lanes.Inline)]
    public static int Modulo(long value, int period)
    {
        var rest = (int)(value % period);
        return rest < 0 ? rest + period : rest;
    }

    public static int DivideUp(long count, int size) => checked((int)((count + size - 1) / size));
}
