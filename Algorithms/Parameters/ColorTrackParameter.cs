using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>A colour that may change over time.</summary>
/// <param name="Keys">Its keys' values are places in <paramref name="Colors"/>.</param>
internal sealed record ColorTrack(Track Keys, IReadOnlyList<Color> Colors)
{
    private readonly Track[] _channels =
    [
        .. Enumerable.Range(0, 4).Select(channel => Keys with
        {
            Keys = [.. Keys.Keys.Select(key => key with { Value = Colors[(int)key.Value].In(channel, 4) })],
        }),
    ];

    public static implicit operator ColorTrack(Color color) => new(0, [color]);

    /// <summary>The colour whose channels are each read from their tracks in the way given.</summary>
    public Color At(Func<Track, double> read) =>
        new((float)read(_channels[0]), (float)read(_channels[1]), (float)read(_channels[2]), (float)read(_channels[3]));
}

/// <summary>A colour, or keyframes whose values are colours.</summary>
internal sealed class ColorTrackParameter(string name, string summary) : Parameter<ColorTrack>(name, summary)
{
    private readonly ColorParameter _color = new(name, summary);
    private readonly TrackParameter _keys = new(name, 0, int.MaxValue, summary);

    public override string Type => _color.Type;

    public override string Expected => $"{_color.Expected}, or keyframes";

    public override JsonObject Schema()
    {
        var keyed = _keys.Schema()["anyOf"]?.AsArray()[^1]?.DeepClone();
        keyed?["properties"]?["keys"]?["additionalProperties"] = _color.Schema();
        return new JsonObject { ["anyOf"] = new JsonArray(_color.Schema(), keyed) };
    }

    public override JsonNode ToJson(ColorTrack value) => value.Colors is [var only]
        ? _color.ToJson(only)
        : throw new NotSupportedException("A default has no keyframes.");

    public override object? ReadValue(JsonNode? node, Place place)
    {
        if (node is not JsonObject)
        {
            return _color.ReadValue(node, place) is Color only ? (ColorTrack)only : null;
        }

        // With each colour replaced by its number, the rest is an ordinary track.
        var numbered = node.DeepClone();
        var colors = new List<object?>();
        foreach (var (label, value) in node["keys"] as JsonObject ?? [])
        {
            numbered["keys"]?[label] = colors.Count;
            colors.Add(_color.ReadValue(value, place.Member("keys").Member(label)));
        }

        return _keys.ReadValue(numbered, place) is Track keys && !colors.Contains(null)
            ? new ColorTrack(keys, [.. colors.Cast<Color>()])
            : null;
    }
}
