namespace RenderFarm.Algorithms.Warps;

/// <summary>Says where each pixel of a warp looks in its source.</summary>
internal abstract class WarpMap
{
    /// <summary>The images that the map reads.</summary>
    public virtual IReadOnlyList<Node> Inputs => [];

    public abstract bool IsAnimated { get; }

    /// <summary>Fills in the place of each pixel's centre, or NaN for none. The area may leave the image.</summary>
    public abstract void Locate(Evaluator evaluator, Places places);
}

/// <summary>
/// A place in the source for each pixel of an area. The source's corner is at 0, 0, so its first pixel's centre is at
/// 0.5, 0.5. They are doubles, since a float resolves only 1/16 pixel at the size limit.
/// </summary>
internal sealed class Places : IDisposable
{
    /// <summary>The doubles in a vector.</summary>
    public const int Count = Lanes.Count / 2;

    private readonly Blob _blob;
    private readonly int _stride;

    public Places(Rect area)
    {
        Area = area;
        _stride = Lanes.RoundUp(area.Width) + Lanes.Count;
        _blob = Blob.Rent<double>(2L * _stride * area.Height);
    }

    public Rect Area { get; }

    /// <summary>The centres of eight pixels, from this one on.</summary>
    [MethodImpl(Lanes.Inline)]
    public static Doubles Centres(int first) =>
        Vector512.Create(0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5) + Vector512.Create<double>(first);

    /// <summary>A row's x values, with room after them for whole vectors.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<double> X(int y) => _blob.As<double>().Slice(2 * (y - Area.Y) * _stride, _stride);

    [MethodImpl(Lanes.Inline)]
    public Span<double> Y(int y) => _blob.As<double>().Slice((2 * (y - Area.Y) + 1) * _stride, _stride);

    public void Dispose() => _blob.Dispose();
}
