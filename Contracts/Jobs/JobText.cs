using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RenderFarm.Contracts;

/// <summary>
/// Turns a job file, as people and their editors save it, into a JSON tree whose names ignore letter case.
/// </summary>
internal static partial class JobText
{
    /// <summary>A name is part of the path of every value below it.</summary>
    private const int LongestName = 200;

    private static readonly JsonNodeOptions AnyCase = new() { PropertyNameCaseInsensitive = true };

    public static JsonObject NewObject() => new(AnyCase);

    /// <summary>Reads a job. Repeated names go to <paramref name="errors"/>, so that later faults show too.</summary>
    /// <exception cref="BadJobException">The bytes are not a JSON object.</exception>
    public static JsonObject Parse(ReadOnlySpan<byte> bytes, Limits limits, List<JobError> errors)
    {
        if (bytes.Length > limits.DocumentBytes)
        {
            throw new BadJobException("$", $"the job is larger than the limit of {limits.DocumentBytes} bytes");
        }

        // Old DOS tools end a file with Ctrl-Z, and some editors pad it with zeros.
        var text = JobEncoding.Decode(bytes).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new BadJobException("$", "the job is empty");
        }

        return ParseValue(text, "$", limits, errors) as JsonObject
            ?? throw new BadJobException("$", "a job must be a JSON object with \"steps\" and \"outputs\"");
    }

    /// <exception cref="BadJobException">The text is not JSON.</exception>
    public static JsonNode? ParseValue(string text, string path, Limits limits, List<JobError> errors)
    {
        var options = new JsonDocumentOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = (int)limits.Nesting,
        };
        try
        {
            using var document = JsonDocument.Parse(text, options);
            return CountValues(document.RootElement) <= limits.Values
                ? ToNode(document.RootElement.Clone(), path, errors)
                : throw new BadJobException(path, $"the job has more values than the limit of {limits.Values}");
        }
        catch (JsonException fault)
        {
            // Python writes NaN and Infinity bare. In quotes they parse, and are then refused at their own paths.
            var quoted = StringsCommentsAndNonNumbers().Replace(
                text, found => found.Groups[1].Success ? $"\"{found}\"" : found.Value);
            return quoted != text
                ? ParseValue(quoted, path, limits, errors)
                : throw new BadJobException(path, Explain(fault, limits));
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException)
        {
            throw new BadJobException(path, "a string holds half of a surrogate pair, which is not a character");
        }
    }

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.?)*"?|//.*|/\*(?s:.*?)(?:\*/|$)|(-?\bInfinity\b|\bNaN\b)
        """)]
    private static partial Regex StringsCommentsAndNonNumbers();

    private static string Explain(JsonException fault, Limits limits)
    {
        var place = $"line {fault.LineNumber + 1}, column {fault.BytePositionInLine + 1}";
        if (fault.Message.Contains("maximum configured depth", StringComparison.Ordinal))
        {
            return $"nested deeper than the limit of {limits.Nesting} at {place}";
        }

        var cause = fault.Message.Split(" LineNumber:")[0];
        var hint = cause.StartsWith("'0xE2'", StringComparison.Ordinal) ? " Are the quotes curly?"
            : cause.Contains("escapable", StringComparison.Ordinal) ? " Write a path with / or \\\\."
            : cause.StartsWith("'`'", StringComparison.Ordinal) ? " Remove the ``` lines around the job."
            : "";
        return $"not valid JSON at {place}: {cause}{hint}";
    }

    private static long CountValues(JsonElement element) => 1 + element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().Sum(member => CountValues(member.Value)),
        JsonValueKind.Array => element.EnumerateArray().Sum(CountValues),
        _ => 0,
    };

    private static JsonNode? ToNode(JsonElement element, string path, List<JobError> errors)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var members = NewObject();
                foreach (var member in element.EnumerateObject())
                {
                    if (member.Name.Length > LongestName)
                    {
                        throw new BadJobException(path, $"has a name longer than {LongestName} characters");
                    }

                    var memberPath = $"{path}.{member.Name}";
                    if (!members.TryAdd(member.Name, ToNode(member.Value, memberPath, errors)))
                    {
                        errors.Add(new JobError(memberPath, "is given more than once"));
                    }
                }

                return members;
            case JsonValueKind.Array:
                var items = new JsonArray(AnyCase);
                foreach (var item in element.EnumerateArray())
                {
                    items.Add(ToNode(item, $"{path}[{items.Count}]", errors));
                }

                return items;
            case JsonValueKind.String:
                return JsonValue.Create(element.GetString());
            default:
                return JsonValue.Create(element);
        }
    }
}
