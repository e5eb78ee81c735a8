using RenderFarm.Storage.Outputs;

namespace RenderFarm.Storage.Formats;

/// <summary>A format for stills whose pieces workers can encode apart, so that the coordinator only joins them.</summary>
internal abstract class RasterFormat : OutputFormat
{
    /// <param name="quality">The output's, where it gives one.</param>
    public abstract RasterLayout Layout(ImageShape shape, int depth, int? quality = null);

    public override OutputPlan Plan(OutputRequest request, SharedEncoding shared)
    {
        var image = request.Own(Prepare(request.Image), "prepared");
        var layout = Layout(image.Shape, request.Depth, request.Quality);
        var source = shared.Add(new EncodeTarget(image, layout, request.Encoding), request.Origin);
        return new StillOutput(request, source, layout.RawBytes, layout.Join);
    }

    /// <summary>The image as the format holds it, such as with no alpha.</summary>
    public virtual ImageNode Prepare(ImageNode image) => image;
}

/// <summary>How one image lies in a file. It follows from the shape and depth alone, and threads share it.</summary>
internal abstract class RasterLayout
{
    /// <summary>The pieces, one a task, in the order in which they are joined.</summary>
    public abstract TileGrid Pieces { get; }

    /// <summary>The bytes of the image before compression.</summary>
    public abstract long RawBytes { get; }

    /// <summary>What an encoder needs beyond a few copies of its piece, roughly.</summary>
    public virtual long EncoderMemory => 0;

    public abstract IPieceEncoder Encode(Rect piece);

    /// <summary>Starts a file, at the start of an empty stream.</summary>
    public abstract IPieceJoiner Join(Stream file);
}

/// <summary>Encodes one piece, on a worker.</summary>
internal interface IPieceEncoder : IDisposable
{
    /// <summary>Takes a block of the piece. Blocks come in any order, and cover the piece once.</summary>
    void Add(Tile block);

    /// <summary>The encoded piece, which the caller disposes.</summary>
    Blob Finish();
}

/// <summary>Writes a file from its encoded pieces, on the coordinator. It does not close the stream.</summary>
internal interface IPieceJoiner
{
    void Append(ReadOnlySpan<byte> piece);

    void Finish();
}
