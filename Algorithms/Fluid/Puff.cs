using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Fluid;

/// <summary>What an emitter does in one step. Its place and radii are fractions of the image's sides.</summary>
internal sealed record Puff(double X, double Y, double RadiusX, double RadiusY)
{
    public required Color Color { get; init; }

    /// <summary>How much of the dye at the centre is replaced by the colour.</summary>
    public required float Share { get; init; }

    /// <summary>The speed that the centre gains, in cells a step.</summary>
    public required float PushX { get; init; }

    public required float PushY { get; init; }

    /// <summary>Pours dye into an area of a field. False where none of it was touched.</summary>
    public bool Pour(Tile dye, Rect area, ImageShape field)
    {
        var touched = false;
        for (var channel = 0; channel < dye.Channels && Share > 0; channel++)
        {
            touched = Stamp(dye, channel, area, field, Share * Math.Max(0, Color.In(channel, dye.Channels)), Share);
        }

        return touched;
    }

    public void Push(Tile forces, FluidGrid grid)
    {
        Stamp(forces, 0, grid.Cells, grid.Shape, PushX, 0);
        Stamp(forces, 1, grid.Cells, grid.Shape, PushY, 0);
    }

    /// <summary>A distance along an axis, the short way round where it wraps.</summary>
    private static double Nearest(double distance, int size, bool wraps) =>
        wraps ? distance - size * Math.Round(distance / size) : distance;

    /// <summary>Adds so much and takes such a share, in full near the centre and less toward the rim.</summary>
    [MethodImpl(Kernel)]
    private bool Stamp(Tile target, int channel, Rect area, ImageShape field, float add, float take)
    {
        // A disc smaller than a sample could fall between them.
        var (radiusX, radiusY) = (Math.Max(1, RadiusX * field.Width), Math.Max(1, RadiusY * field.Height));
        var (centreX, centreY) = (Nearest(X * field.Width - 0.5, field.Width, field.WrapsX), Y * field.Height - 0.5);
        var aside = Math.Abs(Nearest(area.X + area.Width / 2.0 - centreX, field.Width, field.WrapsX));
        if (aside > radiusX + area.Width / 2 + 2)
        {
            return false;
        }

        var (whole, lap, touched) = ((int)centreX, All(field.WrapsX ? field.Width : 0f), false);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            var down = Nearest(y - centreY, field.Height, field.WrapsY) / radiusY;
            if (Math.Abs(down) >= 1)
            {
                continue;
            }

            touched = true;
            var row = target.PaddedRow(channel, y)[(area.X - target.Area.X)..];
            for (var x = 0; x < area.Width; x += Count)
            {
                var across = ToFloats(Indices + All(area.X + x - whole));
                across -= lap * Vector512.Round(across * All(1f / field.Width));
                across = (across - All((float)(centreX - whole))) * All((float)(1 / radiusX));
                var inside = Clamp((All((float)(1 - down * down)) - across * across) * All(1.5f), 0, 1);
                var value = Load<float>(row, x);
                Store(row, x, value + inside * inside * (All(3f) - inside - inside) * (All(add) - All(take) * value));
            }
        }

        return touched;
    }
}
