namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>Takes a part's rows from the top, and stores each row of chunks once it is full.</summary>
internal sealed class ChunkWriter : IDisposable
{
    private readonly StageTask _task;
    private readonly Action _checkFile;
    private readonly TileGrid _chunks;
    private readonly Blob _band;
    private readonly int _rowBytes;
    private readonly int _bandHeight;

    /// <param name="checkFile">Throws where the file has changed. Other jobs may trust whatever is stored.</param>
    public ChunkWriter(StageTask task, ChunkLayout layout, Action checkFile)
    {
        (_task, _checkFile, Page) = (task, checkFile, layout.Page);
        Part = layout.Parts[task.Part];
        _chunks = layout.ChunksOf(Part);
        _rowBytes = Part.Width * Page.Depth / 8;
        _bandHeight = Math.Min(_chunks.TileHeight, Part.Height);
        _band = Blob.Rent<byte>((long)_rowBytes * _bandHeight * Page.Channels);
    }

    public PageHeader Page { get; }

    public Rect Part { get; }

    /// <summary>Room for a channel's samples in a row, from the part's left edge.</summary>
    public Span<byte> Row(int channel, int y) =>
        _band.Bytes.Slice((channel * _bandHeight + (y - Part.Y) % _bandHeight) * _rowBytes, _rowBytes);

    public void EndRow(int y)
    {
        if ((y + 1 - Part.Y) % _bandHeight != 0 && y + 1 != Part.Bottom)
        {
            return;
        }

        _task.Cancellation.ThrowIfCancellationRequested();
        _checkFile();
        foreach (var slot in _chunks.Touching(Part with { Y = y, Height = 1 }))
        {
            _task.Write(checked((int)slot), Pack(_chunks[slot]));
        }
    }

    public void Dispose() => _band.Dispose();

    private Blob Pack(Rect chunk)
    {
        var blob = Blob.Rent<byte>(chunk.Pixels * Page.PixelBytes);
        var (start, length) = ((chunk.X - Part.X) * Page.Depth / 8, chunk.Width * Page.Depth / 8);
        var target = blob.Bytes;
        for (var channel = 0; channel < Page.Channels; channel++)
        {
            var plane = _band.Bytes[(channel * _bandHeight * _rowBytes + start)..];
            for (var row = 0; row < chunk.Height; row++, target = target[length..])
            {
                plane.Slice(row * _rowBytes, length).CopyTo(target);
            }
        }

        return blob;
    }
}
