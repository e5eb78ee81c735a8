using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>One of a job's outputs, checked and ready for its format to plan.</summary>
internal sealed record OutputRequest(
    CompiledOutput Output, CompiledStep Step, JobSettings Settings, OutputFormat Format, int Depth)
{
    /// <summary>With any frame mark.</summary>
    public string Path { get; init; } = Output.Path;

    /// <summary>The step's image, or a level of it.</summary>
    public ImageNode Image { get; init; } = Step.Image;

    public int? Quality => Output.Arguments.Has(JobFields.Quality) ? Output.Arguments.Int(JobFields.Quality) : null;

    public NodeOrigin Origin => new(Output.JsonPath, Format.Extensions[0]);

    /// <summary>Names the format and its options, for keys.</summary>
    public string Encoding => $"{Origin.Operation} {Depth} {Quality}";

    /// <summary>Gives keys to a node that was made for this output, and to any new nodes behind it.</summary>
    /// <param name="purpose">Tells it from the output's other nodes, and holds all else that changes its result.</param>
    public T Own<T>(T node, string purpose)
        where T : Node
    {
        ContentKey.Assign(node, ContentKey.Of(Image.Key, Output.JsonPath, Encoding, purpose), Origin);
        return node;
    }

    /// <summary>The exception that refuses the job for one of the output's members, by default its path.</summary>
    public BadJobException Refuse(string message, Parameter? member = null) =>
        Output.Arguments.Refuse(member ?? JobFields.Path, message);
}
