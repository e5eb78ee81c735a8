using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Parameters;

/// <summary>
/// A named value in a job, declared once. Validation, the <c>ops</c> command and the JSON Schema derive from it.
/// </summary>
/// <param name="summary">One sentence for the user. It says what the default is where no constant can.</param>
internal abstract class Parameter(string name, string summary)
{
    public string Name { get; } = name;

    public string Summary { get; } = summary;

    public bool IsRequired { get; init; }

    /// <summary>The kind of value, as one word for programs.</summary>
    public abstract string Type { get; }

    /// <summary>What is accepted, in words that can follow "must be".</summary>
    public abstract string Expected { get; }

    public abstract JsonNode? DefaultJson { get; }

    public abstract object? DefaultValue { get; }

    /// <summary>The JSON Schema of a value in its plain spelling.</summary>
    public abstract JsonObject Schema();

    /// <summary>The value, or null after reporting why there is none.</summary>
    public abstract object? ReadValue(JsonNode? node, Place place);
}

internal abstract class Parameter<T>(string name, string summary) : Parameter(name, summary)
    where T : notnull
{
    private readonly T? _default;

    /// <summary>The value where the job gives none. Without one, the parameter is optional or required.</summary>
    [DisallowNull]
    public T? Default
    {
        get => _default;
        init
        {
            _default = value;
            HasDefault = true;
        }
    }

    public bool HasDefault { get; private init; }

    public sealed override JsonNode? DefaultJson => HasDefault && _default is not null ? ToJson(_default) : null;

    public sealed override object? DefaultValue => HasDefault ? _default : null;

    /// <summary>A value as a job would write it.</summary>
    public abstract JsonNode ToJson(T value);

    /// <summary>Reports that a node is not what is <see cref="Parameter.Expected"/>.</summary>
    protected object? Mismatch(JsonNode? node, Place place, string hint = "")
    {
        place.Fail($"must be {Expected}, not {JsonScalars.Quote(node)}{hint}");
        return null;
    }
}
