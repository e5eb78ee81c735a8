using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>The checked members of one JSON object.</summary>
internal sealed class Arguments
{
    /// <summary>Past this many faults in a job, no more time goes into advice.</summary>
    private const int FaultsAdvisedOn = 200;

    private readonly Dictionary<Parameter, object> _values = [];
    private readonly HashSet<Parameter> _askedIfGiven = [];
    private readonly string _path;

    private Arguments(string path, IReadOnlyList<Parameter> declared) => (_path, Declared) = (path, declared);

    public IReadOnlyList<Parameter> Declared { get; }

    /// <summary>Whether every member was read without a fault.</summary>
    public bool IsValid { get; private set; }

    /// <summary>Reads every member that it can, and reports the rest. A null counts as not given.</summary>
    /// <param name="readElsewhere">Further names that are valid here.</param>
    public static Arguments Read(
        JsonObject members, IReadOnlyList<Parameter> parameters, Place place, params string[] readElsewhere)
    {
        var arguments = new Arguments(place.Path, parameters);
        var faultsBefore = place.Errors.Count;
        foreach (var (name, node) in members)
        {
            var parameter = parameters.FirstOrDefault(p => p.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            if (parameter is null && !readElsewhere.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                var names = parameters.Select(known => known.Name).Concat(readElsewhere);
                var advice = place.Errors.Count < FaultsAdvisedOn ? Spelling.Suggest(name, names) : "";
                place.Member(name).Fail($"is not a known name{advice}");
            }
            else if (node is not null && parameter?.ReadValue(node, place.Member(parameter.Name)) is { } value)
            {
                arguments._values[parameter] = value;
            }
        }

        foreach (var missing in parameters.Where(parameter => parameter.IsRequired && members[parameter.Name] is null))
        {
            place.Member(missing.Name).Fail($"is missing; it must be {missing.Expected}");
        }

        arguments.IsValid = place.Errors.Count == faultsBefore;
        return arguments;
    }

    /// <summary>The JSON Schema of an object with these members.</summary>
    public static JsonObject Schema(IEnumerable<Parameter> parameters)
    {
        var properties = new JsonObject();
        var required = new JsonArray();
        foreach (var parameter in parameters)
        {
            var schema = parameter.Schema();
            schema["description"] = parameter.Summary;
            if (parameter.DefaultJson is { } fallback)
            {
                schema["default"] = fallback;
            }

            properties[parameter.Name] = schema;
            if (parameter.IsRequired)
            {
                required.Add((JsonNode)parameter.Name);
            }
        }

        return new JsonObject
        {
            ["type"] = "object",
            ["properties"] = properties,
            ["required"] = required,
            ["additionalProperties"] = false,
        };
    }

    /// <summary>Whether the job gives this value.</summary>
    public bool Has(Parameter parameter)
    {
        _askedIfGiven.Add(parameter);
        return _values.ContainsKey(parameter);
    }

    /// <summary>What a key needs to know of a member. The value is the default where none is given.</summary>
    public (object? Value, bool IsGiven, bool WasAskedIfGiven) Inspect(Parameter parameter) => (
        _values.GetValueOrDefault(parameter) ?? parameter.DefaultValue,
        _values.ContainsKey(parameter),
        _askedIfGiven.Contains(parameter));

    /// <summary>The value given, or else the default.</summary>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull
    {
        if (_values.TryGetValue(parameter, out var value))
        {
            return (T)value;
        }

        return parameter is { HasDefault: true, Default: { } fallback }
            ? fallback
            : throw new InvalidOperationException($"'{parameter.Name}' was not given and has no default.");
    }

    /// <summary>The value given, or else the fallback.</summary>
    public T Get<T>(Parameter<T> parameter, T fallback)
        where T : notnull => Has(parameter) ? (T)_values[parameter] : fallback;

    /// <summary>The value given, or else null.</summary>
    public T? Find<T>(Parameter<T> parameter)
        where T : class => Has(parameter) ? (T)_values[parameter] : null;

    public int Int(IntegerParameter parameter) => checked((int)Get(parameter));

    /// <summary>The exception that refuses the job for a member's sake, or for the whole object's.</summary>
    public BadJobException Refuse(Parameter? parameter, string message) =>
        new(parameter is null ? _path : $"{_path}.{parameter.Name}", message);
}
