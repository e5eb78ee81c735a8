namespace RenderFarm.Algorithms.Images;

/// <summary>An area cut into tiles, numbered row by row. Those at the right and bottom edges may be smaller.</summary>
internal sealed record TileGrid(Rect Area, int TileWidth, int TileHeight)
{
    public int Columns => ScalarMath.DivideUp(Area.Width, TileWidth);

    public int Rows => ScalarMath.DivideUp(Area.Height, TileHeight);

    public long Count => (long)Columns * Rows;

    public Rect this[long index] => new Rect(
        Area.X + (int)(index % Columns) * TileWidth,
        Area.Y + (int)(index / Columns) * TileHeight,
        TileWidth,
        TileHeight).Intersect(Area);

    /// <summary>The numbers of the tiles that share pixels with <paramref name="region"/>.</summary>
    public IEnumerable<long> Touching(Rect region)
    {
        var inside = region.Intersect(Area).Offset(-Area.X, -Area.Y);
        if (inside.IsEmpty)
        {
            yield break;
        }

        for (long row = inside.Y / TileHeight; row <= (inside.Bottom - 1) / TileHeight; row++)
        {
            for (var column = inside.X / TileWidth; column <= (inside.Right - 1) / TileWidth; column++)
            {
                yield return row * Columns + column;
            }
        }
    }
}
