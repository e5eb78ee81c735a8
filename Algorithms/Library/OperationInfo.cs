using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms;

/// <summary>An operation that a step's <c>op</c> may name.</summary>
public sealed class OperationInfo
{
    private OperationInfo(Operation operation)
    {
        (Name, Summary) = (operation.Name, operation.Summary);
        Parameters = [.. operation.Parameters.Select(parameter => new OperationParameter(parameter))];
    }

    /// <summary>Every operation of this version.</summary>
    public static IReadOnlyList<OperationInfo> All { get; } =
        [.. Catalogue.Standard.Operations.Select(operation => new OperationInfo(operation))];

    /// <summary>Such as <c>fractal-noise</c>.</summary>
    public string Name { get; }

    /// <summary>What it does, in a sentence or two.</summary>
    public string Summary { get; }

    /// <summary>Its own parameters, beside the members that every step has.</summary>
    public IReadOnlyList<OperationParameter> Parameters { get; }
}

/// <summary>A value that a step may give its operation.</summary>
public sealed class OperationParameter
{
    private readonly Parameter _parameter;

    internal OperationParameter(Parameter parameter) => _parameter = parameter;

    /// <summary>The member's name in a step.</summary>
    public string Name => _parameter.Name;

    /// <summary>What it does, in a sentence or two.</summary>
    public string Summary => _parameter.Summary;

    /// <summary>The values that it takes, in words, such as "a whole number from 1 to 8".</summary>
    public string Accepts => _parameter.Expected;

    /// <summary>Whether a step must give it.</summary>
    public bool IsRequired => _parameter.IsRequired;

    /// <summary>The value where a step gives none, or null where that is no constant.</summary>
    public JsonNode? Default => _parameter.DefaultJson;
}
