using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace RenderFarm.Storage.Formats.Video;

/// <summary>What a video holds, and how it is cut into segments.</summary>
/// <param name="Frames">In the order in which they play.</param>
internal sealed record Clip(ImageShape Shape, IReadOnlyList<int> Frames, FrameRate Rate, string[] EncoderOptions)
{
    private const long SegmentPixels = 1 << 27;
    private const int MostSegmentFrames = 64;

    /// <summary>The frames of each segment but the last: a power of two, so that any two clips' cuts line up.</summary>
    public int SegmentFrames =>
        1 << BitOperations.Log2((ulong)Math.Min(SegmentPixels / Shape.Bounds.Pixels, MostSegmentFrames));

    /// <summary>Names the frames and their timing, for keys.</summary>
    public string Timeline => $"{Rate} {XxHash128.HashToUInt128(MemoryMarshal.AsBytes<int>([.. Frames]))}";

    public IEnumerable<int> FramesOf(int segment) => Frames.Skip(segment * SegmentFrames).Take(SegmentFrames);
}
