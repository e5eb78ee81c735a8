using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>Up to 256 colours, and the search for the nearest.</summary>
internal sealed class Palette
{
    public const int MostColors = 256;

    /// <summary>The index of clear pixels, in an image with alpha.</summary>
    public const byte ClearIndex = MostColors - 1;

    // |c − p|² is least where |c|² − 2c·p is. Shifted above the index, one minimum finds both.
    private readonly int[] _squares;
    private readonly int[][] _doubled;

    public Palette(int[] colors)
    {
        Colors = colors;
        var length = Lanes.RoundUp(colors.Length);
        _squares = new int[length];
        _doubled = [new int[length], new int[length], new int[length]];
        _squares.AsSpan(colors.Length).Fill(int.MaxValue);
        for (var index = 0; index < colors.Length; index++)
        {
            _squares[index] = index;
            for (var axis = 0; axis < 3; axis++)
            {
                var part = GifColors.Part(colors[index], axis);
                _squares[index] += part * part << 8;
                _doubled[axis][index] = 2 * part << 8;
            }
        }
    }

    public int[] Colors { get; }

    /// <summary>The index nearest to a point, which may lie outside the colour cube. The first wins a tie.</summary>
    /// <param name="except">An index that is passed over, unless it is the only one.</param>
    [MethodImpl(Lanes.Kernel)]
    public int Nearest(int red, int green, int blue, int except = -1)
    {
        var (reds, greens, blues) = (_doubled[0], _doubled[1], _doubled[2]);
        var least = Lanes.All(int.MaxValue);
        for (var at = 0; at < _squares.Length; at += Lanes.Count)
        {
            var score = Lanes.Load<int>(_squares, at)
                - Lanes.Load<int>(reds, at) * red
                - Lanes.Load<int>(greens, at) * green
                - Lanes.Load<int>(blues, at) * blue;
            var isPassed = Vector512.Equals(Lanes.Indices, Lanes.All(except - at));
            least = Lanes.Select(isPassed, least, Vector512.Min(least, score));
        }

        var best = Lanes.Least(least);
        return best == int.MaxValue ? 0 : best & 0xFF;
    }
}
