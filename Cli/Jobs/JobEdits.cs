using System.Text.Json.Nodes;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Inputs;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;

namespace RenderFarm.Cli.Jobs;

/// <summary>The changes that job options make to a document, which may itself be faulty.</summary>
internal sealed class JobEdits(JsonObject document, JobEnvironment environment, List<JobError> errors)
{
    private JsonObject? _addedImage;

    private List<JsonObject> Steps => ObjectsIn(JobFields.Steps);

    private List<JsonObject> Outputs => ObjectsIn(JobFields.Outputs);

    public void SetSize(string size)
    {
        var sides = size.Split('x', 'X', '×');
        if (sides.Length > 2)
        {
            errors.Add(new JobError("--size", $"must be WxH or one number, not {JsonScalars.Quote(size)}"));
            return;
        }

        // With an image, "800x" and "x600" leave the other side to its aspect.
        document[JobFields.Width.Name] = sides is ["", not ""] ? null : sides[0];
        document[JobFields.Height.Name] = sides is [not "", ""] ? null : sides[^1];
    }

    /// <summary>Replaces the first output's path. The others keep their names, and move to its folder.</summary>
    public void SetOutput(string path)
    {
        if (document[JobFields.Outputs] is null or JsonArray { Count: 0 })
        {
            document[JobFields.Outputs] = new JsonArray(JobText.NewObject());
        }

        var outputs = Outputs;
        var paths = outputs.ConvertAll(output => JsonScalars.Text(output[JobFields.Path.Name])?.Replace('\\', '/') ?? "");
        var oldFolder = paths.Count > 0 ? paths[0][..(paths[0].LastIndexOf('/') + 1)] : "";
        for (var index = 0; index < outputs.Count; index++)
        {
            var isBelow = oldFolder.Length > 0 && paths[index].StartsWith(oldFolder, StringComparison.Ordinal);
            var name = isBelow ? paths[index][oldFolder.Length..] : Path.GetFileName(paths[index]);
            outputs[index][JobFields.Path.Name] = index == 0 ? path : Path.Combine(Path.GetDirectoryName(path) ?? "", name);
        }
    }

    public void SetDepth(string depth) => Outputs.ForEach(output => output[JobFields.Depth.Name] = depth);

    /// <summary>Replaces the job's first image, or else puts one before a first step that reads an image.</summary>
    public void SetImage(string path)
    {
        if (Steps.Find(ReadImage.IsOpOf) is { } image)
        {
            image[ReadImage.Path.Name] = path;
            return;
        }

        if (OpenEnd() is not ({ } reader, { Input: not InputUse.None }))
        {
            errors.Add(new JobError("-i", $"no step of this job reads an image, so {JsonScalars.Quote(path)} has no use"));
            return;
        }

        var id = ReadImage.Op;
        while (Steps.Exists(step => Same(IdOf(step), id)))
        {
            id += "-in";
        }

        _addedImage = image = JobText.NewObject();
        (image[JobFields.Id.Name], image[JobFields.Op.Name], image[ReadImage.Path.Name]) = (id, ReadImage.Op, path);
        reader[JobFields.Input.Name] = id;
        reader.Parent?.AsArray().Insert(0, image);
    }

    /// <summary>Refuses a job that waits for an image, in words that name the option.</summary>
    public void RequireImage()
    {
        var lacking = Steps.Find(ReadImage.IsOpOf) is { } image && image[ReadImage.Path.Name] is null ? "this job"
            : OpenEnd() is (_, { Input: InputUse.Required } operation) && Steps.Count == 1 ? operation.Name
            : null;
        if (lacking is not null)
        {
            throw new BadJobException([.. errors, new JobError("-i", $"{lacking} reads an image; name one with -i IMAGE")]);
        }
    }

    /// <summary>Applies NAME=VALUE or STEP.NAME=VALUE.</summary>
    public void SetParameter(string assignment)
    {
        var place = new Place($"--set {assignment.Split('=')[0]}", errors);
        if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } target, var text])
        {
            place.Fail("must be NAME=VALUE or STEP.NAME=VALUE");
            return;
        }

        var dot = target.LastIndexOf('.');
        var name = target[(dot + 1)..];
        if ((dot < 0 ? StepWith(name, place) : StepCalled(target[..dot], place)) is { } step)
        {
            step[name] = ReadValue(text, place);
        }
    }

    private static bool Same(string? a, string b) => string.Equals(a?.Trim(), b, StringComparison.OrdinalIgnoreCase);

    private List<JsonObject> ObjectsIn(string list) => [.. (document[list] as JsonArray)?.OfType<JsonObject>() ?? []];

    /// <summary>The first step and its operation, unless it names an input.</summary>
    private (JsonObject? Step, Operation? Operation) OpenEnd() =>
        Steps is [var first, ..] && first[JobFields.Input.Name] is null
            ? (first, environment.Catalogue.Find(JsonScalars.Text(first[JobFields.Op.Name]) ?? ""))
            : default;

    private string IdOf(JsonObject step) => JsonScalars.Text(step[JobFields.Id.Name]) ?? $"step{Steps.IndexOf(step) + 1}";

    private IEnumerable<string> NamesOf(JsonObject step) =>
        environment.Catalogue.Find(JsonScalars.Text(step[JobFields.Op.Name]) ?? "") is { } operation
            ? JobFields.OfStep(operation).Select(parameter => parameter.Name)
            : [];

    private JsonObject? StepWith(string name, Place place)
    {
        // With one step, the job's own check says what is wrong with a name, and where.
        var fitting = Steps.Count == 1 ? Steps : Steps.FindAll(step => NamesOf(step).Any(known => Same(known, name)));

        // The step that -i adds takes only the names that no step of the user's has.
        fitting = fitting.Count > 1 ? fitting.FindAll(step => step != _addedImage) : fitting;
        if (fitting.Count != 1)
        {
            place.Fail(fitting.Count == 0
                ? $"no step has this parameter{Spelling.Suggest(name, Steps.SelectMany(NamesOf).Distinct())}"
                : $"fits several steps; write {string.Join(" or ", fitting.Select(step => $"{IdOf(step)}.{name}"))}");
        }

        return fitting.Count == 1 ? fitting[0] : null;
    }

    /// <summary>The step with this id, or else the only one of this operation.</summary>
    private JsonObject? StepCalled(string id, Place place)
    {
        var ofOperation = Steps.FindAll(step => Same(JsonScalars.Text(step[JobFields.Op.Name]), id));
        var found = Steps.Find(step => Same(IdOf(step), id)) ?? (ofOperation.Count == 1 ? ofOperation[0] : null);
        if (found is null)
        {
            place.Fail($"no step has the id {JsonScalars.Quote(id)}{Spelling.Suggest(id, Steps.Select(IdOf))}");
        }

        return found;
    }

    private JsonNode? ReadValue(string text, Place place)
    {
        try
        {
            return JobText.ParseValue(text, place.Path, environment.Limits, errors);
        }
        catch (BadJobException)
        {
            return text;
        }
    }
}
