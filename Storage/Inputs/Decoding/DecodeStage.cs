using RenderFarm.Storage.Inputs.Png;
using RenderFarm.Storage.Inputs.Tiff;

namespace RenderFarm.Storage.Inputs.Decoding;

/// <summary>
/// Decodes a page of an input into the store, once a job. A TIFF takes many tasks, and other files one.
/// </summary>
internal sealed class DecodeStage : Stage
{
    private readonly ManifestImage _image;
    private readonly int _page;

    public DecodeStage(ManifestImage image, int page)
        : base([], image.Frames is not null)
    {
        (_image, _page) = (image, page);
        foreach (var layout in image.HeadersOf(page).Distinct().Select(header => new ChunkLayout(header)))
        {
            TaskMemory = Math.Max(TaskMemory, 2 * layout.BandBytes + DecoderMemory(layout.Page));
            PassBytes = Math.Max(PassBytes, layout.Parts.Area.Pixels * layout.Page.PixelBytes);
            TaskPixels = Math.Max(TaskPixels, layout.Parts[0].Pixels);
        }
    }

    public override string Kind => "decode";

    public override long TaskMemory { get; }

    public override long PassBytes { get; }

    public override long TaskPixels { get; }

    /// <summary>Carried state may need a frame that is missing. Its one task then says so.</summary>
    public override long Parts(Pass pass) => _image.CanRead(pass.Frame, _page) ? LayoutOf(pass).Parts.Count : 1;

    public ChunkLayout LayoutOf(Pass pass) => new(_image.Header(pass.Frame, _page));

    public override void Run(StageTask task)
    {
        var layout = LayoutOf(task.Pass);
        _image.Use(task.Pass.Frame, (file, checkFile) =>
        {
            using var writer = new ChunkWriter(task, layout, checkFile);
            switch (layout.Page.Format)
            {
                case InputFormat.Tiff:
                    TiffDecoder.Decode(file, _page, writer);
                    break;
                case InputFormat.Png:
                    PngDecoder.Decode(file, writer);
                    break;
                default:
                    WholeFileDecoder.Decode(file, writer);
                    break;
            }
        });
    }

    /// <summary>JPEG and WebP decoders keep coefficients or planes beside the pixels.</summary>
    private static long DecoderMemory(PageHeader page) => !page.HoldsBlocks ? 0
        : (long)page.BlockWidth * page.BlockHeight * page.PixelBytes
            * (page.Format is InputFormat.Jpeg or InputFormat.WebP ? 3 : 1);
}
