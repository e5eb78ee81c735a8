namespace RenderFarm.Coordinator.Planning;

internal static class ByteSize
{
    private static readonly string[] Units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

    public static string Format(long bytes)
    {
        var unit = (int)long.Log2(Math.Max(bytes, 1)) / 10;
        return string.Create(CultureInfo.InvariantCulture, $"{(double)bytes / (1L << (10 * unit)):0.#} {Units[unit]}");
    }
}
