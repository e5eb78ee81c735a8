namespace RenderFarm.Contracts;

/// <summary>The axes on which an image joins its own opposite edge.</summary>
[Flags]
public enum Wrap
{
    /// <summary>The image does not tile.</summary>
    None = 0,

    /// <summary>The left edge joins the right.</summary>
    X = 1,

    /// <summary>The top edge joins the bottom.</summary>
    Y = 2,

    /// <summary>The image tiles the plane.</summary>
    Both = X | Y,
}
