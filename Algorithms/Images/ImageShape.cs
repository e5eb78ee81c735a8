namespace RenderFarm.Algorithms.Images;

/// <summary>An image's size and layout. Channels are gray, gray and alpha, RGB, or RGBA; alpha is straight.</summary>
internal sealed record ImageShape(int Width, int Height, int Channels, Wrap Wrap)
{
    public Rect Bounds => new(0, 0, Width, Height);

    public bool WrapsX => (Wrap & Wrap.X) != 0;

    public bool WrapsY => (Wrap & Wrap.Y) != 0;

    public bool HasAlpha => Channels is 2 or 4;

    /// <summary>The channels before alpha.</summary>
    public int ColorChannels => HasAlpha ? Channels - 1 : Channels;
}
