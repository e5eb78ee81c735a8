namespace RenderFarm.Storage.Thumbnails;

/// <summary>
/// Where one axis of a thumbnail samples its image. All of a cell's samples lie in one piece, so no two tasks share a
/// cell.
/// </summary>
/// <param name="Length">The image's.</param>
/// <param name="Cells">The thumbnail's pixels.</param>
/// <param name="Stride">Every so many pieces, one stands for them all.</param>
internal sealed record ThumbnailAxis(int Length, int Cells, int PieceLength, int Stride)
{
    /// <summary>Samples a cell. They grow far more slowly than the image, and so stay cheap beside it.</summary>
    public int Taps => (Length / Cells) switch
    {
        < 2 => 1,
        < 16 => 2,
        < 32 => 3,
        _ => 4,
    };

    /// <summary>The cells of the piece that starts at a position. There may be none.</summary>
    public (int First, int Count) CellsOf(int start)
    {
        var first = FirstCellFrom(start);
        return (first, FirstCellFrom(start + PieceLength) - first);
    }

    /// <summary>The rising positions that a piece samples, <see cref="Taps"/> for each of its cells.</summary>
    public int[] PositionsIn(int start, int end)
    {
        var (first, count) = CellsOf(start);
        var positions = new int[count * Taps];
        for (var index = 0; index < positions.Length; index++)
        {
            // Even steps would beat against a dither's or a halftone's, so each is shifted by the golden ratio.
            var tap = first * Taps + index;
            var shift = tap * 633 % 1024;
            var position = (tap * 1024L + shift) * Length / (Cells * Taps * 1024L);
            positions[index] = Math.Clamp(Moved(position), start, end - 1);
        }

        return positions;
    }

    private int FirstCellFrom(int position)
    {
        var cell = 0;
        while (cell < Cells && Moved((2L * cell + 1) * Length / (2 * Cells)) < position)
        {
            cell++;
        }

        return cell;
    }

    /// <summary>The same place in the piece that stands for a position's run of pieces.</summary>
    private int Moved(long position)
    {
        var within = position % ((long)PieceLength * Stride);
        return (int)(position - within + within / Stride);
    }
}
