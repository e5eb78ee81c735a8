namespace RenderFarm.Algorithms;

/// <summary>
/// Pixels as 32-bit floats, nominally from 0 to 1 and not clamped, in one plane for each channel. The channels are
/// gray, gray and alpha, RGB, or RGBA, and alpha is straight.
/// </summary>
public sealed class FloatImage
{
    private readonly float[] _samples;

    /// <summary>An image whose samples are all 0.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A side is not positive, the channels are not 1 to 4, or there are more samples than an array holds.
    /// </exception>
    public FloatImage(int width, int height, int channels)
        : this(width, height, channels, count => new float[count])
    {
    }

    private FloatImage(int width, int height, int channels, Func<int, float[]> allocate)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(width);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(height);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(channels);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels, 4);
        if ((long)width * height > Array.MaxLength / channels)
        {
            throw new ArgumentOutOfRangeException(
                null, $"{width}×{height}×{channels} is more than the {Array.MaxLength} samples that an array holds.");
        }

        (Width, Height, Channels) = (width, height, channels);
        _samples = allocate(width * height * channels);
    }

    /// <summary>The pixels in a row.</summary>
    public int Width { get; }

    /// <summary>The number of rows.</summary>
    public int Height { get; }

    /// <summary>From 1 to 4.</summary>
    public int Channels { get; }

    /// <summary>Every sample: channel by channel, and then row by row from the top, with no padding.</summary>
    public Span<float> Samples => _samples;

    /// <summary>One sample, counted from this image's top left corner.</summary>
    public float this[int x, int y, int channel]
    {
        get => Row(y, channel)[x];
        set => Row(y, channel)[x] = value;
    }

    /// <summary>One channel of one row.</summary>
    public Span<float> Row(int y, int channel)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)channel, (uint)Channels, nameof(channel));
        return _samples.AsSpan((channel * Height + y) * Width, Width);
    }

    /// <summary>An image for a caller that writes every sample.</summary>
    internal static FloatImage Unfilled(int width, int height, int channels) =>
        new(width, height, channels, count => GC.AllocateUninitializedArray<float>(count));
}
