using System.Runtime.CompilerServices;
using RenderFarm.Algorithms.Vectors;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>
/// An EXIF orientation, as a way from upright to stored pixels: swap the axes or not, then mirror either.
/// </summary>
internal readonly struct Turn(PageHeader page)
{
    private bool Swaps => page.Orientation > 4;

    private bool MirrorsX => page.Orientation is 2 or 3 or 7 or 8;

    private bool MirrorsY => page.Orientation is 3 or 4 or 6 or 7;

    public Rect SourceOf(Rect upright)
    {
        var area = Swaps ? new Rect(upright.Y, upright.X, upright.Height, upright.Width) : upright;
        return area with
        {
            X = MirrorsX ? page.Width - area.Right : area.X,
            Y = MirrorsY ? page.Height - area.Bottom : area.Y,
        };
    }

    /// <param name="stored">Exactly the <see cref="SourceOf"/> the target.</param>
    [MethodImpl(Lanes.Kernel)]
    public void Copy(Tile stored, Tile target)
    {
        var corner = (MirrorsX ? stored.Width - 1 : 0) + (MirrorsY ? stored.Height - 1 : 0) * stored.Stride;
        var (alongX, alongY) = (MirrorsX ? -1 : 1, MirrorsY ? -stored.Stride : stored.Stride);
        var (across, down) = Swaps ? (alongY, alongX) : (alongX, alongY);
        for (var channel = 0; channel < target.Channels; channel++)
        {
            var plane = stored.Plane(channel);
            for (var y = 0; y < target.Height; y++)
            {
                var row = target.Row(channel, target.Area.Y + y);
                for (int x = 0, from = corner + y * down; x < row.Length; x++, from += across)
                {
                    row[x] = plane[from];
                }
            }
        }
    }
}
