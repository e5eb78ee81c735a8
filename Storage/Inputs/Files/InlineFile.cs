using System.Buffers.Text;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Storage.Inputs.Files;

/// <summary>The one file that a <c>data:</c> URI holds.</summary>
internal sealed class InlineFile(string uri) : IInputFiles
{
    /// <summary>Stands for the URI, which is too long for a message.</summary>
    public const string Name = "data:…";

    private byte[] Content => field ??= Decode(uri);

    public static bool IsNamedBy(string path) => path.StartsWith("data:", StringComparison.OrdinalIgnoreCase);

    public string Locate(string path) => Name;

    public FileStamp? Stamp(string location) => new(Content.Length, "");

    public Stream Open(string location) => new MemoryStream(Content, writable: false);

    public IEnumerable<string> List(string folder) => [];

    private static byte[] Decode(string uri)
    {
        var comma = uri.IndexOf(',');
        if (comma < 0 || !uri.AsSpan(0, comma).EndsWith(";base64", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidDataException("a data: URI must be base64, as in data:image/png;base64,iVBOR…");
        }

        // Encoders differ in their alphabet, escapes, line breaks and padding.
        var text = Uri.UnescapeDataString(uri.AsSpan(comma + 1)).Replace('+', '-').Replace('/', '_');
        try
        {
            return Base64Url.DecodeFromChars(text);
        }
        catch (FormatException)
        {
            throw new InvalidDataException("its text is not valid base64");
        }
    }
}
