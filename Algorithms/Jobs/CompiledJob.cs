using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Inputs;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>What a job is compiled against.</summary>
internal sealed record JobEnvironment(Catalogue Catalogue, Limits Limits)
{
    public static JobEnvironment Standard { get; } = new(Catalogue.Standard, Limits.Default);

    /// <summary>Where images come from. Without it, a job that names one is refused.</summary>
    public IImageInputs? Inputs { get; init; }

    /// <summary>Below 1, the job is built that much smaller, as a preview of itself.</summary>
    public double Scale { get; init; } = 1;
}

/// <summary>The values that hold for a whole job, with defaults filled in.</summary>
internal sealed record JobSettings
{
    public required string? Name { get; init; }

    public required int Width { get; init; }

    public required int Height { get; init; }

    /// <summary>Null unless this is a preview, whose size the width and height then are.</summary>
    public Shrinkage? Shrinkage { get; init; }

    public required long Seed { get; init; }

    /// <summary>Null where the job leaves it to the operations.</summary>
    public required Wrap? Wrap { get; init; }

    public required IReadOnlyList<int> Frames { get; init; }

    /// <summary>Where time starts: at 0, or at an input sequence's first file.</summary>
    public required int FirstFrame { get; init; }

    /// <summary>The value that names the job's first image, which takes the job's size.</summary>
    public required JsonNode? FirstImage { get; init; }

    public required int? Loop { get; init; }

    public required double Fps { get; init; }

    public required int Priority { get; init; }

    public required int? Tile { get; init; }

    public required IReadOnlyList<string> After { get; init; }

    public required CacheUse Cache { get; init; }

    /// <summary>A length as the job gives it, in pixels here. Percentages are of <paramref name="side"/>.</summary>
    public Track InPixels(Track length, double side) => (Shrinkage?.Shrink(length) ?? length).InPixels(side);

    public JobSettings ShrunkBy(double scale)
    {
        var shrinkage = new Shrinkage(scale, Width, Height);
        return scale < 1
            ? this with { Shrinkage = shrinkage, Width = shrinkage.Shrink(Width), Height = shrinkage.Shrink(Height) }
            : this;
    }
}

/// <summary>What a job does with the passes that a farm keeps from one job to the next.</summary>
internal enum CacheUse
{
    Fill,
    Read,
    Off,
}

/// <param name="Details">What the operation worked out, for the plan.</param>
internal sealed record CompiledStep(string Id, Operation Operation, ImageNode Image, int Border, JsonObject Details)
{
    /// <summary>
    /// The step's octaves, levels or pages, finest first. They are built only if something asks for them.
    /// </summary>
    public Lazy<IReadOnlyList<Layer>>? Layers { get; init; }

    /// <summary>Whether a format with pages saves the layers unless the output says otherwise.</summary>
    public bool SavesLayers { get; init; }
}

/// <param name="Page">The layer at its own size, as a saved pyramid holds it.</param>
/// <param name="Measured">The image that its statistics are of.</param>
internal sealed record Layer(ImageNode Page, ImageNode Measured, JsonObject Details)
{
    public static Layer Of(ImageNode page) =>
        new(page, page, new JsonObject { ["width"] = page.Shape.Width, ["height"] = page.Shape.Height });
}

/// <param name="Step">Null where the step has faults of its own.</param>
internal sealed record CompiledOutput(Arguments Arguments, string JsonPath, CompiledStep? Step)
{
    public string Path => Arguments.Get(JobFields.Path);
}

/// <summary>A job as a graph of nodes. Where faults were reported, it holds only the sound parts.</summary>
internal sealed record CompiledJob(
    JobSettings Settings, IReadOnlyList<CompiledStep> Steps, IReadOnlyList<CompiledOutput> Outputs)
{
    public IReadOnlyList<ImageUse> Images { get; init; } = [];
}
