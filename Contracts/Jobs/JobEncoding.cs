using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace RenderFarm.Contracts;

/// <summary>Finds the text in a job file's bytes, however an editor encoded it.</summary>
internal static class JobEncoding
{
    /// <summary>JSON starts with an ASCII character, so its zero bytes tell the encoding where no mark does.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, ..] => new UTF32Encoding(true, false, true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(false, false, true),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(true, false, true),
            _ => new UTF8Encoding(false, true),
        };
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException fault)
        {
            return encoding is UTF8Encoding ? DecodeLegacy(bytes) : throw NotUnicode(bytes, fault.Index, encoding);
        }
    }

    /// <summary>
    /// A legacy code page cannot be told from its bytes. In a comment that does not matter; in a name or a path a
    /// guess could be silently wrong, so it is refused.
    /// </summary>
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        var reader = new Utf8JsonReader(
            bytes, new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        try
        {
            while (reader.Read())
            {
                if (!Utf8.IsValid(reader.ValueSpan))
                {
                    throw NotUnicode(bytes, (int)reader.TokenStartIndex, Encoding.UTF8);
                }
            }
        }
        catch (JsonException)
        {
            // In Shift JIS, Big5 and GBK a letter may end in the byte of a backslash, which breaks its string. Any
            // other fault is left to the parse that follows.
            var rest = bytes[(int)reader.BytesConsumed..].TrimStart(" \t\r\n,:"u8);
            var line = rest.IndexOf((byte)'\n') is >= 0 and var end ? rest[..end] : rest;
            if (line.StartsWith((byte)'"') && !Utf8.IsValid(line))
            {
                throw NotUnicode(bytes, bytes.Length - rest.Length, Encoding.UTF8);
            }
        }

        return Encoding.UTF8.GetString(bytes);
    }

    private static BadJobException NotUnicode(ReadOnlySpan<byte> bytes, int index, Encoding encoding)
    {
        var line = bytes[..Math.Clamp(index, 0, bytes.Length)].Count((byte)'\n') + 1;
        return new BadJobException("$", $"line {line} is not valid {encoding.WebName}; save the file as UTF-8");
    }
}
