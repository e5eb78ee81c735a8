namespace RenderFarm.Algorithms.Vectors;

/// <summary>
/// Random values as a function of a key and coordinates, so that any region can be drawn apart. Fold the seed and the
/// slow coordinates into a key with <see cref="Combine"/>, then hash the fast coordinate with <c>At</c>.
/// </summary>
internal static class Hash
{
    private const uint Spread = 0x9E3779B1;
    private const uint FirstMix = 0x85EBCA6B;
    private const uint SecondMix = 0xC2B2AE35;

    /// <summary>A new key from a key and a number, by the SplitMix64 finaliser.</summary>
    [MethodImpl(Lanes.Inline)]
    public static ulong Combine(ulong key, long value)
    {
        var bits = key + ((ulong)value + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>The key's halves enter at different rounds, so no row is a shifted copy of another.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Bits At(ulong key, Ints x)
    {
        var bits = (x.AsUInt32() + Lanes.All((uint)key)) * Lanes.All(Spread);
        bits = (bits ^ (bits >> 16) ^ Lanes.All((uint)(key >> 32))) * Lanes.All(FirstMix);
        bits = (bits ^ (bits >> 13)) * Lanes.All(SecondMix);
        return bits ^ (bits >> 16);
    }

    [MethodImpl(Lanes.Inline)]
    public static uint At(ulong key, int x)
    {
        var bits = ((uint)x + (uint)key) * Spread;
        bits = (bits ^ (bits >> 16) ^ (uint)(key >> 32)) * FirstMix;
        bits = (bits ^ (bits >> 13)) * SecondMix;
        return bits ^ (bits >> 16);
    }

    /// <summary>From 0 to just under 1, by the top 24 bits. The low 8 stay free for other uses.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Floats Unit(Bits bits) => Lanes.ToFloats((bits >> 8).AsInt32()) * Lanes.All(1f / (1 << 24));

    [MethodImpl(Lanes.Inline)]
    public static float Unit(uint bits) => (bits >> 8) * (1f / (1 << 24));
}
