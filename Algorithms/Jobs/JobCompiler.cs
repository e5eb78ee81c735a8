using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Inputs;

namespace RenderFarm.Algorithms.Jobs;

/// <summary>Checks a job document and builds its nodes. It goes on after a fault, so that all show at once.</summary>
internal static class JobCompiler
{
    public static CompiledJob Compile(JsonObject document, JobEnvironment environment, List<JobError> errors)
    {
        var root = new Place("$", errors);
        var arguments = Arguments.Read(document, JobFields.OfJob, root, JobFields.Steps, JobFields.Outputs);
        if (arguments.Get(JobFields.Version) > 1)
        {
            // Whatever else looks wrong may be right in that version.
            throw arguments.Refuse(JobFields.Version, "is newer than this RenderFarm, which reads version 1");
        }

        var images = new JobImages(environment.Inputs);
        environment = environment with { Inputs = images };
        var settings = ReadSettings(arguments, images.Survey(document, environment.Limits), environment.Limits, root)
            .ShrunkBy(environment.Scale);
        var steps = new StepCompiler(settings, environment, errors);
        steps.Compile(Objects(document, JobFields.Steps, environment.Limits.Steps, root));

        var outputs = new List<CompiledOutput>();
        foreach (var (members, place) in Objects(document, JobFields.Outputs, environment.Limits.Steps, root))
        {
            var output = members is null ? null : Arguments.Read(members, JobFields.OfOutput, place);
            var step = output?.Find(JobFields.From) is { } from ? steps.Resolve(from) : steps.Last;
            if (output?.Has(JobFields.Path) == true)
            {
                outputs.Add(new CompiledOutput(output, place.Path, step));
            }
        }

        return new CompiledJob(settings, steps.Compiled, outputs) { Images = images.Uses };
    }

    /// <summary>Reports a size past the limits, at the members of the object at <paramref name="place"/>.</summary>
    public static bool CheckSize(long width, long height, Limits limits, Place place)
    {
        var faultsBefore = place.Errors.Count;
        foreach (var (field, side) in new[] { (JobFields.Width, width), (JobFields.Height, height) })
        {
            if (side > limits.Side)
            {
                place.Member(field.Name).Fail($"{side} is more than the limit of {limits.Side} pixels a side");
            }
        }

        if (place.Errors.Count == faultsBefore && width * height > limits.Pixels)
        {
            place.Member(JobFields.Width.Name)
                .Fail($"{width}×{height} is more than the limit of {limits.Pixels} pixels a frame");
        }

        return place.Errors.Count == faultsBefore;
    }

    private static JobSettings ReadSettings(Arguments job, ImageDefaults images, Limits limits, Place root)
    {
        var (width, height) = ReadSize(job, images.Size);
        var frames = job.Get(JobFields.Frames, images.Frames ?? job.Get(JobFields.Frames));
        var fits = CheckSize(width, height, limits, root);
        return new JobSettings
        {
            Name = job.Find(JobFields.Name),
            Width = fits ? (int)width : 1,
            Height = fits ? (int)height : 1,
            Seed = job.Get(JobFields.Seed, 0),
            Wrap = job.Has(JobFields.Wrapping) ? job.Get(JobFields.Wrapping) : images.First is null ? null : Wrap.None,
            Frames = ReadFrames(frames, limits, root.Member(JobFields.Frames.Name)),
            FirstFrame = images.FirstFrame,
            FirstImage = images.First,
            Loop = job.Has(JobFields.Loop) ? job.Int(JobFields.Loop) : null,
            Fps = job.Get(JobFields.Fps),
            Priority = job.Int(JobFields.Priority),
            Tile = job.Has(JobFields.Tile) ? job.Int(JobFields.Tile) : null,
            After = job.Get(JobFields.After, []),
            Cache = job.Get(JobFields.Cache),
        };
    }

    /// <summary>With an image, one side alone keeps its aspect.</summary>
    private static (long Width, long Height) ReadSize(Arguments job, ImageShape? image)
    {
        if (image is null)
        {
            return (job.Get(JobFields.Width, JobFields.DefaultSide), job.Get(JobFields.Height, JobFields.DefaultSide));
        }

        var (width, height) = (job.Get(JobFields.Width, image.Width), job.Get(JobFields.Height, image.Height));
        return (
            job.Get(JobFields.Width, Math.Max(1, (height * image.Width + image.Height / 2) / image.Height)),
            job.Get(JobFields.Height, Math.Max(1, (width * image.Height + image.Width / 2) / image.Width)));
    }

    private static int[] ReadFrames(string text, Limits limits, Place place)
    {
        try
        {
            return FrameSet.Parse(text, limits.Frames);
        }
        catch (FormatException fault)
        {
            place.Fail(fault.Message);
            return [0];
        }
    }

    /// <summary>The items of a required list of objects.</summary>
    private static List<ListedObject> Objects(JsonObject document, string name, long limit, Place root)
    {
        var place = root.Member(name);
        if (document[name] is not JsonArray { Count: > 0 } items)
        {
            place.Fail(document[name] is null
                ? "is missing; it must be a list of at least one object"
                : $"must be a list of at least one object, not {JsonScalars.Quote(document[name])}");
            return [];
        }

        if (items.Count > limit)
        {
            place.Fail($"has {items.Count} items, more than the limit of {limit}");
            return [];
        }

        return [.. items.Select((item, index) => ListedObject.From(item, place.Item(index)))];
    }
}

/// <param name="Members">Null where the item is not an object, which has been reported.</param>
internal sealed record ListedObject(JsonObject? Members, Place Place)
{
    public static ListedObject From(JsonNode? item, Place place)
    {
        if (item is not JsonObject)
        {
            place.Fail($"must be an object, not {JsonScalars.Quote(item)}");
        }

        return new ListedObject(item as JsonObject, place with { References = [] });
    }
}
