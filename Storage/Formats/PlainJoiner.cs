namespace RenderFarm.Storage.Formats;

/// <summary>Writes pieces as they are, for a format that has nothing before, between or after them.</summary>
internal sealed class PlainJoiner(Stream file) : IPieceJoiner
{
    public void Append(ReadOnlySpan<byte> piece) => file.Write(piece);

    public void Finish() => file.Flush();
}
