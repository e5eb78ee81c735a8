using System.Diagnostics;

namespace RenderFarm.Algorithms.Images;

/// <summary>
/// A region of an image as planar floats. Rows are addressed by the image's y, and start at the area's left edge.
/// </summary>
/// <remarks>
/// Kernels work in whole vectors. They may write a rented tile's rows up to the next multiple of sixteen, and read
/// any row up to two vectors past its end. What they read there has no meaning.
/// </remarks>
internal sealed class Tile : IDisposable
{
    private const int Slack = 3 * Lanes.Count;

    private readonly Blob _blob;
    private readonly int _origin;
    private readonly int _planeSize;

    private Tile(Blob blob, int origin, Rect area, int channels, int stride, int planeSize)
    {
        _blob = blob;
        _origin = origin;
        _planeSize = planeSize;
        Area = area;
        Channels = channels;
        Stride = stride;
    }

    public Rect Area { get; }

    public int Channels { get; }

    /// <summary>The floats from one row to the next.</summary>
    public int Stride { get; }

    public int Width => Area.Width;

    public int Height => Area.Height;

    /// <summary>One sample, by the image's coordinates. Not for hot loops.</summary>
    public ref float this[int channel, int x, int y] => ref Row(channel, y)[x - Area.X];

    /// <summary>A tile whose samples are whatever the last owner left.</summary>
    public static Tile Rent(Rect area, int channels)
    {
        // Rows a power of two apart would fight for the same cache sets.
        var stride = Lanes.RoundUp(area.Width);
        stride += stride % 256 == 0 ? Lanes.Count : 0;
        var planeSize = checked(stride * area.Height);
        return new Tile(Blob.Rent<float>((long)planeSize * channels + Slack), 0, area, channels, stride, planeSize);
    }

    /// <summary>Exactly the row's samples.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<float> Row(int channel, int y) => _blob.As<float>().Slice(Start(channel, y), Width);

    /// <summary>The row with room after it for whole vectors. Loop to <see cref="Width"/>, not to its length.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<float> PaddedRow(int channel, int y) =>
        _blob.As<float>().Slice(Start(channel, y), Lanes.RoundUp(Width) + 2 * Lanes.Count);

    /// <summary>A channel from its first sample on, with rows <see cref="Stride"/> apart and room after.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<float> Plane(int channel) => _blob.As<float>()
        .Slice(Start(channel, Area.Y), (Height - 1) * Stride + Lanes.RoundUp(Width) + 2 * Lanes.Count);

    /// <summary>As <see cref="Plane"/>, for all channels, which start <paramref name="apart"/> from each other.</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<float> Planes(out int apart)
    {
        apart = _planeSize;
        return _blob.As<float>()[_origin..];
    }

    /// <summary>Part of this tile, sharing its samples, for reading. Dispose both.</summary>
    public Tile View(Rect part)
    {
        Debug.Assert(Area.Contains(part), "A view leaves its tile.");
        return new Tile(_blob.Share(), Start(0, part.Y) + part.X - Area.X, part, Channels, Stride, _planeSize);
    }

    /// <summary>The same samples at another place in the image. Dispose both.</summary>
    public Tile Moved(int x, int y) => new(_blob.Share(), _origin, Area.Offset(x, y), Channels, Stride, _planeSize);

    public void Fill(float value)
    {
        for (var channel = 0; channel < Channels; channel++)
        {
            Fill(channel, value);
        }
    }

    /// <summary>Fills a channel of a rented tile, padding included.</summary>
    /// <remarks>A span's own fill is not precompiled, and runs unoptimised through most of a short render.</remarks>
    [MethodImpl(Lanes.Kernel)]
    public void Fill(int channel, float value)
    {
        var samples = Plane(channel)[..((Height - 1) * Stride + Lanes.RoundUp(Width))];
        for (var at = 0; at < samples.Length; at += Lanes.Count)
        {
            Lanes.Store(samples, at, Lanes.All(value));
        }
    }

    /// <summary>Copies the pixels that both tiles cover.</summary>
    public void CopyTo(Tile target)
    {
        for (var channel = 0; channel < Channels; channel++)
        {
            CopyChannel(channel, target, channel);
        }
    }

    /// <summary>Copies one channel of the pixels that both tiles cover.</summary>
    public void CopyChannel(int channel, Tile target, int targetChannel)
    {
        var shared = Area.Intersect(target.Area);
        for (var y = shared.Y; y < shared.Bottom && shared.Width > 0; y++)
        {
            Row(channel, y).Slice(shared.X - Area.X, shared.Width)
                .CopyTo(target.Row(targetChannel, y)[(shared.X - target.Area.X)..]);
        }
    }

    public void Dispose() => _blob.Dispose();

    [MethodImpl(Lanes.Inline)]
    private int Start(int channel, int y)
    {
        Debug.Assert((uint)channel < Channels && y >= Area.Y && y < Area.Bottom, "A row is outside its tile.");
        return _origin + channel * _planeSize + (y - Area.Y) * Stride;
    }
}
