using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>A number that may be keyframes and, where it is a length, a percentage of the image.</summary>
internal sealed class TrackParameter(string name, double min, double max, string summary)
    : Parameter<Track>(name, summary)
{
    private const int MostKeys = 10_000;

    private static readonly ChoiceParameter<Ease> Easing = new("ease", "How the value moves between keys.")
    {
        Default = Ease.Linear,
    };

    /// <summary>Whether the value is in pixels, and so may be a percentage such as "2%".</summary>
    public bool IsLength { get; init; }

    /// <summary>Whether keyframes are refused, for a length that shapes the plan.</summary>
    public bool IsFixed { get; init; }

    public double Min => min;

    public double Max => max;

    public override string Type => IsLength ? "length" : "number";

    public override string Expected =>
        $"{(IsLength ? "pixels" : "a number")} from {JsonScalars.Format(min)} to {JsonScalars.Format(max)}"
        + (IsLength ? ", or a percentage" : "") + (IsFixed ? "" : ", or keyframes");

    public override JsonObject Schema()
    {
        var forms = SingleForms();
        if (!IsFixed)
        {
            var keyed = Arguments.Schema([Easing]);
            keyed["required"] = new JsonArray("keys");
            keyed["properties"]?["keys"] = new JsonObject
            {
                ["type"] = "object",
                ["minProperties"] = 1,
                ["propertyNames"] = new JsonObject { ["pattern"] = "^-?[0-9]+$" },
                ["additionalProperties"] = new JsonObject { ["anyOf"] = SingleForms() },
            };
            forms.Add(keyed);
        }

        return new JsonObject { ["anyOf"] = forms };
    }

    public override JsonNode ToJson(Track value)
    {
        if (value.Keys.Count == 1)
        {
            return Single(value.Keys[0]);
        }

        var keys = new JsonObject();
        foreach (var key in value.Keys)
        {
            keys[key.Frame.ToString(CultureInfo.InvariantCulture)] = Single(key);
        }

        return new JsonObject { ["keys"] = keys, [Easing.Name] = Easing.ToJson(value.Ease) };

        static JsonNode Single(Keyframe key) => key.IsPercent ? $"{JsonScalars.Format(key.Value)}%" : key.Value;
    }

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (node is JsonObject keyed && !IsFixed)
        {
            return ReadKeys(keyed, place);
        }

        return ReadKey(0, node, place) is { } only ? new Track([only]) : null;
    }

    private JsonArray SingleForms()
    {
        var forms = new JsonArray(new JsonObject { ["type"] = "number", ["minimum"] = min, ["maximum"] = max });
        if (IsLength)
        {
            forms.Add(new JsonObject { ["type"] = "string", ["pattern"] = "^-?[0-9]*\\.?[0-9]+ *%$" });
        }

        return forms;
    }

    private Track? ReadKeys(JsonObject keyed, Place place)
    {
        var options = Arguments.Read(keyed, [Easing], place, "keys");
        place = place.Member("keys");
        if (keyed["keys"] is not JsonObject { Count: > 0 and <= MostKeys } members)
        {
            place.Fail($"must hold 1 to {MostKeys} frames with their values, such as {{\"0\": 0.2, \"60\": 0.8}}");
            return null;
        }

        var keys = new SortedList<int, Keyframe>();
        foreach (var (label, value) in members)
        {
            if (!int.TryParse(label, CultureInfo.InvariantCulture, out var frame)
                || frame is < -FrameSet.Farthest or > FrameSet.Farthest)
            {
                place.Member(label).Fail("is not a frame number");
            }
            else if (ReadKey(frame, value, place.Member(label)) is { } key && !keys.TryAdd(frame, key))
            {
                place.Member(label).Fail("is given more than once");
            }
        }

        return options.IsValid && keys.Count == members.Count ? new Track([.. keys.Values], options.Get(Easing)) : null;
    }

    private Keyframe? ReadKey(int frame, JsonNode? node, Place place)
    {
        var text = JsonScalars.Text(node)?.Trim();
        var isPercent = IsLength && text?.EndsWith('%') == true;

        // A percentage meets the range once the image's size is known; here only its sign can be wrong.
        if (JsonScalars.Number(isPercent ? text?[..^1] : text) is { } value
            && value >= (isPercent ? Math.Min(min, 0) : min) && (isPercent || value <= max)
            && !(isPercent && value == 0 && min > 0))
        {
            return new Keyframe(frame, value, isPercent);
        }

        Mismatch(node, place, JsonScalars.CommaHint(node));
        return null;
    }
}
