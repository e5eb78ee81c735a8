namespace RenderFarm.Storage.Formats.Gif;

/// <summary>Maps a whole frame to the clip's palette, and compresses it.</summary>
internal sealed class GifFrameStage(ImageNode image, PaletteStage palette) : Stage([image, palette], image.IsAnimated)
{
    public override string Kind => "whole-frame encode";

    public override long TaskMemory => 6 * TaskPixels;

    public override long PassBytes => TaskPixels;

    public override long TaskPixels => image.Shape.Bounds.Pixels;

    public override long Parts(Pass pass) => 1;

    public override void Run(StageTask task)
    {
        using var entries = task.Blobs.Read(palette.ResultFor(0), 0, 0);
        using var dither = new PaletteDither(new Palette(entries.As<int>().ToArray()));
        using var indices = Blob.Rent<byte>(TaskPixels);
        GifColors.ReadFrame(task, image, (colors, left, y) =>
            dither.MapRow(colors, left, y, indices.Bytes.Slice(y * image.Shape.Width + left, colors.Length)));

        task.Write(0, Lzw.Compress(indices.Bytes));
    }
}
