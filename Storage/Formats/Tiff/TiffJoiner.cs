using System.Buffers.Binary;

namespace RenderFarm.Storage.Formats.Tiff;

/// <summary>
/// Writes a page from the stream's position on: its directory, then its tiles. Each piece's offsets go straight into
/// the directory's tables, so memory does not grow with the image.
/// </summary>
internal sealed class TiffJoiner : IPieceJoiner
{
    private readonly Stream _file;
    private readonly TiffLayout _page;
    private readonly TiffDirectory _directory;
    private long _end;
    private long _joined;

    public TiffJoiner(Stream file, TiffLayout page)
    {
        _file = file;
        _page = page;
        _directory = TiffDirectory.Write(file, page);
        _end = _directory.End;
    }

    public bool IsWhole => _joined == _page.Pieces.Count;

    /// <summary>Finishes this page and starts another after it.</summary>
    public TiffJoiner Continue(TiffLayout next)
    {
        Finish();

        // A directory must start at an even offset.
        _file.Write(new byte[_end % 2]);
        var start = _file.Position;
        _file.Position = _directory.Link;
        TiffDirectory.WriteNumber(_file, start, TiffDirectory.WordBytes(_page.IsBig));
        _file.Position = start;
        return new TiffJoiner(_file, next);
    }

    public void Append(ReadOnlySpan<byte> piece)
    {
        var tiles = _page.TilesOf(_page.Pieces[_joined++]);
        var rowBytes = tiles.Columns * sizeof(int);
        _file.Position = _end;
        _file.Write(piece[(tiles.Rows * rowBytes)..]);

        var (left, top) = (tiles.Area.X / tiles.TileWidth, tiles.Area.Y / tiles.TileHeight);
        for (var row = 0; row < tiles.Rows; row++)
        {
            Record((long)(top + row) * _page.Tiles.Columns + left, piece.Slice(row * rowBytes, rowBytes));
        }
    }

    public void Finish()
    {
        if (!IsWhole)
        {
            throw new InvalidOperationException($"{_joined} of {_page.Pieces.Count} TIFF pieces were joined.");
        }

        _file.Position = _end;
    }

    /// <summary>Enters tiles that follow each other, both in the tables and in the file.</summary>
    private void Record(long firstTile, ReadOnlySpan<byte> lengths)
    {
        // The file has no buffer, so each table's numbers are gathered into one write.
        var word = TiffDirectory.WordBytes(_page.IsBig);
        using MemoryStream offsets = new(), byteCounts = new();
        for (var at = 0; at < lengths.Length; at += sizeof(int))
        {
            var length = BinaryPrimitives.ReadInt32LittleEndian(lengths[at..]);
            TiffDirectory.WriteNumber(offsets, _end, word);
            TiffDirectory.WriteNumber(byteCounts, length, word);
            _end += length;
        }

        _file.Position = _directory.Offsets + firstTile * word;
        offsets.WriteTo(_file);
        _file.Position = _directory.ByteCounts + firstTile * word;
        byteCounts.WriteTo(_file);
    }
}
