using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Lines;

/// <summary>A black arrow in each square of a grid, along the flow at its centre. Whole squares fit each side.</summary>
/// <param name="flow">Of any size; it is stretched over the image.</param>
internal sealed class Arrows(ImageShape shape, ImageNode flow, double spacing)
    : ImageNode(shape with { Channels = 1 }, [flow])
{
    public override int? Border => null;

    public override double Cost => 5;

    public override void Render(Evaluator evaluator, Tile target)
    {
        var area = target.Area;
        var across = new Axis(Shape.Width, flow.Shape.Width, spacing);
        var down = new Axis(Shape.Height, flow.Shape.Height, spacing);
        using var tangents = evaluator.Read(flow, Rect.FromEdges(
            across.Cell(area.X), down.Cell(area.Y), across.Cell(area.Right - 1) + 1, down.Cell(area.Bottom - 1) + 1));

        // For each column: how far it is from its arrow's centre, and that arrow's tangent.
        using var columns = Tile.Rent(area with { Y = 0, Height = 1 }, 3);
        for (var y = area.Y; y < area.Bottom; y++)
        {
            for (var x = area.X; (y == area.Y || down.Cell(y) != down.Cell(y - 1)) && x < area.Right; x++)
            {
                columns[0, x, 0] = across.Offset(x);
                columns[1, x, 0] = tangents[0, across.Cell(x), down.Cell(y)];
                columns[2, x, 0] = tangents[1, across.Cell(x), down.Cell(y)];
            }

            DrawRow(columns, down.Offset(y), (float)Math.Min(across.Pitch, down.Pitch), target.PaddedRow(0, y));
        }
    }

    [MethodImpl(Kernel)]
    private static void DrawRow(Tile columns, float offsetY, float pitch, Span<float> row)
    {
        var (tip, neck, halfWidth) = (All(0.42f * pitch), All(0.1f * pitch), All(Math.Max(0.4f, pitch / 32)));
        for (var x = 0; x < columns.Width; x += Count)
        {
            var offsetX = Load<float>(columns.PaddedRow(0, 0), x);
            var (right, down) = (Load<float>(columns.PaddedRow(1, 0), x), Load<float>(columns.PaddedRow(2, 0), x));
            var along = Fma(offsetX, right, All(offsetY) * down);
            var aside = Vector512.Abs(offsetX * down - All(offsetY) * right);

            // Distances in pixels, negative inside. The head's sides slope at 5 in 12.
            var shaft = Max(Max(along - neck - All(1f), -tip - along), aside - halfWidth);
            var head = Max(neck - along, (aside * All(12f) - (tip - along) * All(5f)) / All(13f));
            var hasFlow = Vector512.GreaterThan(Fma(right, right, down * down), Floats.Zero);
            Store(row, x, Select(hasFlow, Clamp(Min(shaft, head) + All(0.5f), 0, 1), All(1f)));
        }
    }

    private sealed class Axis(int pixels, int cells, double spacing)
    {
        public double Pitch { get; } = pixels / Math.Max(1, Math.Round(pixels / spacing));

        /// <summary>The flow's cell under the centre of a pixel's arrow.</summary>
        public int Cell(int pixel) => (int)(Centre(pixel) * cells / pixels);

        public float Offset(int pixel) => (float)(pixel + 0.5 - Centre(pixel));

        private double Centre(int pixel) => (Math.Floor((pixel + 0.5) / Pitch) + 0.5) * Pitch;
    }
}
