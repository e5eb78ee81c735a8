using System.Runtime.InteropServices;

namespace RenderFarm.Algorithms.Filters.Shapes;

/// <summary>
/// Finds the largest region exactly. In round 0 each tile lists the regions that could win: its largest, and those
/// that reach its edges. In round 1 one task joins them across the edges, and names the winner's pieces.
/// </summary>
internal sealed class RegionSurvey(ImageNode gray, Track threshold)
    : Stage([gray], gray.IsAnimated || threshold.IsAnimated)
{
    private const int CandidatesSlot = 0;
    private const int EdgesSlot = 1;
    private const int Outside = -1;

    // At worst every second pixel starts a piece.
    private const int BytesForATilePixel = 32;
    private const int BytesForAnEdgePixel = 24;

    public ImageShape Shape => gray.Shape;

    public override string Kind => "regions";

    public override long TaskMemory => Math.Max(BytesForATilePixel * TaskPixels, BytesForAnEdgePixel * EdgePixels);

    public override long PassBytes => 2 * sizeof(int) * EdgePixels;

    public override long TaskPixels => Grid[0].Pixels;

    private TileGrid Grid => Cut(Shape, 1024);

    private long EdgePixels => 2 * ((long)Grid.Rows * Shape.Width + (long)Grid.Columns * Shape.Height);

    public override long Parts(Pass pass) => pass.Round == 0 ? Grid.Count : 1;

    public override Pass ResultFor(int frame) => base.ResultFor(frame) with { Round = 1 };

    public override void AddNeeds(Pass pass, PassNeeds needs)
    {
        if (pass.Round == 0)
        {
            base.AddNeeds(pass, needs);
        }
        else
        {
            needs.Add(pass with { Round = 0 });
        }
    }

    public override void Run(StageTask task)
    {
        if (task.Pass.Round == 0)
        {
            Survey(task);
        }
        else
        {
            Join(task);
        }
    }

    /// <summary>The runs of a task's tile that belong to the largest region.</summary>
    public IEnumerable<PixelRun> WinningRuns(StageTask task)
    {
        using var blob = task.Blobs.Read(ResultFor(task.Pass.Frame), 0, (int)(task.Part / Grid.Columns));
        var winners = blob.As<long>().ToArray().ToHashSet();
        var tile = Label(task);
        return tile.Runs.Where((_, run) => winners.Contains(tile.Regions[run].First));
    }

    private TileRegions Label(StageTask task)
    {
        using var evaluator = task.Evaluator();
        using var pixels = evaluator.ReadInBlocks(gray, Grid[task.Part]);
        return new TileRegions(pixels, (float)threshold.At(task.Pass.Frame), Shape.Width);
    }

    private void Survey(StageTask task)
    {
        var (area, tile) = (Grid[task.Part], Label(task));
        List<Region> candidates = [tile.Regions.Largest()];
        var numbers = new Dictionary<Region, int> { [candidates[0]] = 0 };
        var edges = new Edges(area, new int[2 * (area.Width + area.Height)]);
        Array.Fill(edges.Pieces, Outside);
        for (var index = 0; index < tile.Runs.Count; index++)
        {
            var run = tile.Runs[index];
            var (across, down) = ((run.Left - area.X)..(run.Right - area.X), (run.Y - area.Y)..(run.Y - area.Y + 1));
            Mark(run.Y == area.Y, edges.Top[across], index);
            Mark(run.Y == area.Bottom - 1, edges.Bottom[across], index);
            Mark(run.Left == area.X, edges.Left[down], index);
            Mark(run.Right == area.Right, edges.Right[down], index);
        }

        task.Write(CandidatesSlot, Blob.Copy<Region>(CollectionsMarshal.AsSpan(candidates)));
        task.Write(EdgesSlot, Blob.Copy<int>(edges.Pieces));

        void Mark(bool touches, Span<int> edge, int run)
        {
            if (touches)
            {
                if (numbers.TryAdd(tile.Regions[run], candidates.Count))
                {
                    candidates.Add(tile.Regions[run]);
                }

                edge.Fill(numbers[tile.Regions[run]]);
            }
        }
    }

    /// <summary>Writes a blob for each row of tiles, with the first pixels of the winner's pieces there.</summary>
    private void Join(StageTask task)
    {
        var (grid, surveyed) = (Grid, task.Pass with { Round = 0 });
        var (regions, firsts, tiles) = (new Regions(), new List<long>(), new Edges[grid.Count]);
        for (var part = 0; part < tiles.Length; part++)
        {
            task.Cancellation.ThrowIfCancellationRequested();
            using var candidates = task.Blobs.Read(surveyed, part, CandidatesSlot);
            using var edges = task.Blobs.Read(surveyed, part, EdgesSlot);
            var pieces = Array.ConvertAll(
                edges.As<int>().ToArray(), piece => piece == Outside ? Outside : piece + regions.Count);
            tiles[part] = new Edges(grid[part], pieces);
            foreach (var candidate in candidates.As<Region>())
            {
                regions.Add(candidate);
                firsts.Add(candidate.First);
            }
        }

        for (var part = 0; part < tiles.Length; part++)
        {
            var (row, column) = Math.DivRem(part, grid.Columns);
            if (column + 1 < grid.Columns || Shape.WrapsX)
            {
                Stitch(tiles[part].Right, tiles[row * grid.Columns + (column + 1) % grid.Columns].Left);
            }

            if (row + 1 < grid.Rows || Shape.WrapsY)
            {
                Stitch(tiles[part].Bottom, tiles[(part + grid.Columns) % tiles.Length].Top);
            }
        }

        var largest = regions.Largest();
        var winners = firsts.Where((_, piece) => regions[piece] == largest)
            .ToLookup(first => first / Shape.Width / grid.TileHeight);
        for (var row = 0; row < grid.Rows; row++)
        {
            task.Write(row, Blob.Copy<long>([.. winners[row]]));
        }

        void Stitch(ReadOnlySpan<int> near, ReadOnlySpan<int> far)
        {
            for (var at = 0; at < near.Length; at++)
            {
                if (near[at] != Outside && far[at] != Outside)
                {
                    regions.Join(near[at], far[at]);
                }
            }
        }
    }

    /// <summary>Which piece each pixel on a tile's four edges belongs to.</summary>
    private sealed record Edges(Rect Area, int[] Pieces)
    {
        public Span<int> Top => Pieces.AsSpan(0, Area.Width);

        public Span<int> Bottom => Pieces.AsSpan(Area.Width, Area.Width);

        public Span<int> Left => Pieces.AsSpan(2 * Area.Width, Area.Height);

        public Span<int> Right => Pieces.AsSpan(2 * Area.Width + Area.Height);
    }
}

/// <summary>White on the largest region. Its tiles are the survey's.</summary>
internal sealed class LargestRegionMask(RegionSurvey survey)
    : TiledStage(survey.Shape, [survey, .. survey.Inputs], survey.IsAnimated)
{
    public override string Kind => "tiles";

    public override void Run(StageTask task)
    {
        using var mask = Tile.Rent(Grid[task.Part], 1);
        mask.Fill(0);
        foreach (var run in survey.WinningRuns(task))
        {
            mask.Row(0, run.Y)[(run.Left - mask.Area.X)..(run.Right - mask.Area.X)].Fill(1);
        }

        WriteTile(task, mask);
    }
}
