namespace RenderFarm.Algorithms.Graph;

/// <summary>
/// Keeps the pieces of reads that cross a wrapped edge, until the outermost such read ends. A corner falls in four
/// pieces, and the border of each crosses the corner again, so a chain of n filters would otherwise compute 4ⁿ.
/// </summary>
internal sealed class EdgePieces
{
    /// <summary>A filter comes back to its four. A warp may ask for any number, and seldom twice.</summary>
    private const int MostOfOneNode = 8;

    private readonly Dictionary<ImageNode, List<Tile>> _kept = [];
    private int _openReads;

    /// <summary>As <see cref="Borders.Read"/>, for a region that leaves the image.</summary>
    public Tile Read(ImageNode node, Rect region, Func<Rect, Tile> render)
    {
        _openReads++;
        try
        {
            return Borders.Read(node.Shape, region, piece => Find(node, piece) ?? Keep(node, render(piece)));
        }
        finally
        {
            if (--_openReads == 0)
            {
                Drop();
            }
        }
    }

    private void Drop()
    {
        foreach (var pieces in _kept.Values)
        {
            pieces.ForEach(piece => piece.Dispose());
        }

        _kept.Clear();
    }

    private Tile? Find(ImageNode node, Rect piece) =>
        _kept.GetValueOrDefault(node)?.Find(kept => kept.Area.Contains(piece))?.View(piece);

    private Tile Keep(ImageNode node, Tile piece)
    {
        var pieces = _kept.GetValueOrDefault(node) ?? (_kept[node] = []);
        for (var index = pieces.Count - 1; index >= 0; index--)
        {
            if (piece.Area.Contains(pieces[index].Area) || (index == 0 && pieces.Count == MostOfOneNode))
            {
                pieces[index].Dispose();
                pieces.RemoveAt(index);
            }
        }

        pieces.Add(piece);
        return piece.View(piece.Area);
    }
}
