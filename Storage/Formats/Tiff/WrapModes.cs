using System.Text;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>The text of Pixar's tag for how a texture goes on past its edges, across and then down.</summary>
internal static class WrapModes
{
    public static byte[] Write(Wrap wrap) => Encoding.ASCII.GetBytes($"{Text(wrap)}\0");

    public static Wrap? Read(string text) =>
        Enum.GetValues<Wrap>().Where(wrap => Text(wrap) == text).Cast<Wrap?>().FirstOrDefault();

    private static string Text(Wrap wrap) => $"{Mode(wrap & Wrap.X)},{Mode(wrap & Wrap.Y)}";

    private static string Mode(Wrap axis) => axis == Wrap.None ? "clamp" : "periodic";
}
