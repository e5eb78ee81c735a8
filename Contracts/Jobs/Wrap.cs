namespace RenderFarm.Contracts;

/// <summary>The axes on which an image joins its own opposite edge.</summary>
[Flags]
public enum Wrap
{
    None = 0,
    X = 1,
    Y = 2,
    Both = X | Y,
}
