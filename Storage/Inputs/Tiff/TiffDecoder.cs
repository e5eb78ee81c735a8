using System.IO.Compression;
using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Inputs.Decoding;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>Decodes one part of a TIFF page from the top, with the blocks of one row of them open side by side.</summary>
internal sealed class TiffDecoder : IDisposable
{
    private readonly Stream _file;
    private readonly int _pageNumber;
    private readonly TiffPage _page;
    private readonly ChunkWriter _writer;
    private readonly TiffSamples _samples;
    private readonly List<BlockRows> _open = [];
    private LibraryBlocks? _library;

    private TiffDecoder(Stream file, int pageNumber, ChunkWriter writer)
    {
        var reader = new FileReader(file);
        (_file, _pageNumber, _writer) = (file, pageNumber, writer);
        _page = new TiffPage(reader, new TiffTags(reader, writer.Page.Offset));
        _samples = new TiffSamples(_page, writer);
    }

    public static void Decode(Stream file, int pageNumber, ChunkWriter writer)
    {
        using var decoder = new TiffDecoder(file, pageNumber, writer);
        for (var y = writer.Part.Y; y < writer.Part.Bottom;)
        {
            y = decoder.DecodeBlocksAt(y);
        }
    }

    public void Dispose()
    {
        CloseBlocks();
        _library?.Dispose();
    }

    /// <summary>Returns the row after the last that it decoded.</summary>
    private int DecodeBlocksAt(int top)
    {
        var part = _writer.Part;
        var blocks = _page.Blocks.Touching(part with { Y = top, Height = 1 }).ToArray();
        var areas = Array.ConvertAll(blocks, block => _page.Blocks[block]);
        var bottom = Math.Min(areas[0].Bottom, part.Bottom);
        foreach (var block in blocks)
        {
            for (var plane = 0; plane < _page.Planes; plane++)
            {
                var content = Open(plane * _page.Blocks.Count + block, top - areas[0].Y, bottom - top);
                _open.Add(new BlockRows(content, _page.RowBytes, bottom - top));
            }
        }

        for (var y = top; y < bottom; y++)
        {
            for (var index = 0; index < _open.Count; index++)
            {
                var area = areas[index / _page.Planes];
                _samples.Add(_open[index].Next(), index % _page.Planes, area.X, y, area.Width);
            }

            _writer.EndRow(y);
        }

        // Deflate's checksum comes after the rows that pad a block, and after any bytes that damage has added.
        if (_page is { IsStreamed: true, Compression: TiffCompression.Deflate })
        {
            _open.ForEach(rows => rows.SkipToEnd((long)_page.Blocks.TileHeight * _page.RowBytes + (16 << 20)));
        }

        CloseBlocks();
        return bottom;
    }

    /// <summary>A block's decompressed rows. Null for a block that a sparse file leaves out.</summary>
    private Stream? Open(long block, int firstRow, int rows)
    {
        var (start, length) = _page.RangeOf(block);
        if (start == 0 && length == 0)
        {
            return null;
        }

        if (!_page.IsStreamed)
        {
            _library ??= new LibraryBlocks(_file, _pageNumber, _page);
            return _library.Read(block, rows);
        }

        if (_page.Compression == TiffCompression.None)
        {
            return new FileRanges(_file, [(start + (long)firstRow * _page.RowBytes, (long)rows * _page.RowBytes)]);
        }

        var stored = new FileRanges(_file, [(start, length)])
        {
            EndsItself = _page.Compression == TiffCompression.Deflate,
        };
        return _page.Compression switch
        {
            TiffCompression.Lzw => new LzwStream(stored),
            TiffCompression.PackBits => new PackBitsStream(stored),
            _ => new ZLibStream(stored, CompressionMode.Decompress),
        };
    }

    private void CloseBlocks()
    {
        _open.ForEach(rows => rows.Dispose());
        _open.Clear();
    }
}
