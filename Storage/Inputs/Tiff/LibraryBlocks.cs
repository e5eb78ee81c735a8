using BitMiracle.LibTiff.Classic;
using RenderFarm.Storage.Formats.Tiff;
using RenderFarm.Storage.Inputs.Decoding;
using LibTiff = BitMiracle.LibTiff.Classic.Tiff;

namespace RenderFarm.Storage.Inputs.Tiff;

/// <summary>Whole blocks from LibTiff, for JPEG and fax compression.</summary>
internal sealed class LibraryBlocks : IDisposable
{
    private readonly LibTiff _tiff;
    private readonly TiffPage _page;

    static LibraryBlocks() => LibTiff.SetErrorHandler(new Silence());

    public LibraryBlocks(Stream file, int pageNumber, TiffPage page)
    {
        _page = page;
        file.Position = 0;
        _tiff = Guarded(() => LibTiff.ClientOpen("input", "rc", file, new BorrowedStream()));
        if (!Guarded(() => _tiff?.SetDirectory((short)pageNumber) == true))
        {
            throw new InvalidDataException("it is damaged: its TIFF directory cannot be read");
        }

        if (page.Colors == ColorModel.YCbCr)
        {
            _tiff.SetField(TiffTag.JPEGCOLORMODE, JpegColorMode.RGB);
        }
    }

    public Stream Read(long block, int rows)
    {
        var bytes = new byte[checked(_page.RowBytes * (_page.IsTiled ? _page.Blocks.TileHeight : rows))];
        var count = Guarded(() => _page.IsTiled
            ? _tiff.ReadEncodedTile((int)block, bytes, 0, bytes.Length)
            : _tiff.ReadEncodedStrip((int)block, bytes, 0, bytes.Length));
        return count >= 0 ? new MemoryStream(bytes, 0, count) : throw new InvalidDataException(BlockRows.Damaged);
    }

    public void Dispose() => _tiff.Dispose();

    /// <summary>Damage surfaces from the library as any exception at all.</summary>
    private static T Guarded<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception fault) when (fault is not (IOException or OutOfMemoryException))
        {
            throw new InvalidDataException(BlockRows.Damaged, fault);
        }
    }

    private sealed class BorrowedStream : TiffStream
    {
        public override void Close(object clientData)
        {
        }
    }

    /// <summary>The library would print to the terminal. Its results tell of every failure.</summary>
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(LibTiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(LibTiff tif, string method, string format, params object[] args)
        {
        }
    }
}
