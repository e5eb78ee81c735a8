namespace RenderFarm.Storage.Formats;

/// <summary>A file format whose pieces workers can encode apart, so that the coordinator only joins them.</summary>
internal abstract class RasterFormat
{
    /// <summary>In lower case and without the dot; the first names the format.</summary>
    public abstract IReadOnlyList<string> Extensions { get; }

    /// <summary>The bits a sample that it can hold; the first is the default.</summary>
    public abstract IReadOnlyList<int> Depths { get; }

    /// <summary>Why the format cannot hold such an image, or null where it can.</summary>
    public virtual string? Refuse(ImageShape shape, int depth) => null;

    public abstract RasterLayout Layout(ImageShape shape, int depth);
}

/// <summary>How one image lies in a file. It follows from the shape and depth alone, and threads share it.</summary>
internal abstract class RasterLayout
{
    /// <summary>The pieces, one a task, in the order in which they are joined.</summary>
    public abstract TileGrid Pieces { get; }

    /// <summary>The bytes of the image before compression.</summary>
    public abstract long RawBytes { get; }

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
