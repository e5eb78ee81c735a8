using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Storage.Formats.Gif;

/// <summary>Maps a whole frame to the clip's palette, and compresses it.</summary>
internal sealed class GifFrameStage(ImageNode image, PaletteStage palette)
    : Stage([image, palette], image.IsAnimated), IThumbnailSource
{
    public override string Kind => "whole-frame encode";

    public override long TaskMemory => 6 * TaskPixels;

    public override long PassBytes => TaskPixels;

    public override long TaskPixels => image.Shape.Bounds.Pixels;

    public TileGrid Pieces => new(image.Shape.Bounds, image.Shape.Width, image.Shape.Height);

    public ThumbnailPlan? Thumbnail { get; set; }

    public Pass PassShowing(int position, IReadOnlyList<int> frames) => ResultFor(frames[position]);

    public override long Parts(Pass pass) => 1;

    public override void Run(StageTask task)
    {
        using var entries = task.Blobs.Read(palette.ResultFor(0), 0, 0);
        using var dither = new PaletteDither(new Palette(entries.As<int>().ToArray()));
        using var indices = Blob.Rent<byte>(TaskPixels);
        var sampler = Thumbnail?.SamplerFor(task, image.Shape.Channels);
        GifColors.ReadFrame(
            task,
            image,
            (colors, left, y) => dither.MapRow(colors, left, y, indices.Bytes.Slice(y * image.Shape.Width + left, colors.Length)),
            sampler);

        sampler?.Write();
        task.Write(0, Lzw.Compress(indices.Bytes));
    }
}
