namespace RenderFarm.Algorithms.Geometry;

/// <summary>Where one rectangle lies in another, row by row.</summary>
internal enum Anchor
{
    TopLeft,
    Top,
    TopRight,
    Left,
    Center,
    Right,
    BottomLeft,
    Bottom,
    BottomRight,
}

internal static class Anchors
{
    /// <summary>How much of the spare width lies to the left.</summary>
    public static int LeftOf(this Anchor anchor, int spare) => (int)anchor % 3 * spare / 2;

    /// <summary>How much of the spare height lies above.</summary>
    public static int Above(this Anchor anchor, int spare) => (int)anchor / 3 * spare / 2;
}
