using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>Checks a job's outputs against their formats, and gives each the stage that encodes it.</summary>
internal static class OutputPlanner
{
    public static IReadOnlyList<OutputPlan> Plan(CompiledJob job, List<JobError> errors)
    {
        var requests = job.Outputs.Select(output => Check(output, job.Settings, errors)).OfType<Request>().ToList();
        var plans = new Dictionary<Request, OutputPlan>();
        foreach (var group in requests.GroupBy(request => new Cut(request.Target.Layout.Pieces, request.Target.Image.IsAnimated)))
        {
            var members = group.ToList();
            var stage = new EncodeStage([.. members.Select(member => member.Target)]);
            var key = string.Join(' ', stage.Targets.Select(target => $"{target.Image.Key} {target.Encoding}"));
            ContentKey.Assign(stage, key, new NodeOrigin(members[0].Output.JsonPath, members[0].Format));
            foreach (var request in members)
            {
                StoreIfCutOtherwise(request.Target, job.Settings);
                plans[request] = new StillOutput(stage, members.IndexOf(request))
                {
                    Path = request.Output.Path,
                    JsonPath = request.Output.JsonPath,
                    Format = request.Format,
                    Depth = request.Depth,
                    StepId = request.Step.Id,
                    Shape = request.Step.Image.Shape,
                };
            }
        }

        return requests.ConvertAll(request => plans[request]);
    }

    /// <summary>
    /// By default a task computes exactly one piece of the file. An image is stored in tiles first where the job names
    /// its own tile, or where the file's strips would be mostly border.
    /// </summary>
    private static void StoreIfCutOtherwise(EncodeTarget target, JobSettings settings)
    {
        var pieces = target.Layout.Pieces;
        var isMostlyBorder = pieces.Rows > 1 && 2 * new FusedGroup([target.Image], null).Reach > pieces.TileHeight;
        target.Image.MustBeStored |= settings.Tile is not null || isMostlyBorder;
    }

    private static Request? Check(CompiledOutput output, JobSettings settings, List<JobError> errors)
    {
        var faultsBefore = errors.Count;
        var place = new Place(output.JsonPath, errors);
        var format = FindFormat(output.Path, place.Member(JobFields.Path.Name));
        if (format is null)
        {
            return null;
        }

        var name = format.Extensions[0];
        var depth = (int)output.Arguments.Get(JobFields.Depth, format.Depths[0]);
        if (!format.Depths.Contains(depth))
        {
            place.Member(JobFields.Depth.Name)
                .Fail($"{name} holds {string.Join(" or ", format.Depths)} bits a sample, not {depth}");
        }

        if (settings.Frames.Count > 1 && !FramePath.HasMark(output.Path))
        {
            place.Member(JobFields.Path.Name)
                .Fail($"{settings.Frames.Count} frames would go into one {name}; put #### in the path for the frame number");
        }

        if (errors.Count > faultsBefore || output.Step is not { } step)
        {
            return null;
        }

        if (format.Refuse(step.Image.Shape, depth) is { } reason)
        {
            place.Member(JobFields.Path.Name).Fail(reason);
            return null;
        }

        var target = new EncodeTarget(step.Image, format.Layout(step.Image.Shape, depth), $"{name} {depth}");
        return new Request(output, step, name, depth, target);
    }

    private static RasterFormat? FindFormat(string path, Place place)
    {
        if (path.Any(char.IsControl))
        {
            place.Fail($"{JsonScalars.Quote(path)} holds a control character; write folders with / or \\\\");
            return null;
        }

        var format = OutputFormats.Find(Path.GetExtension(path).TrimStart('.'));
        if (format is null)
        {
            var known = string.Join(", ", OutputFormats.All.Select(each => each.Extensions[0]));
            place.Fail($"{JsonScalars.Quote(path)} must end in the extension of a format: {known}");
        }

        return format;
    }

    private sealed record Cut(TileGrid Pieces, bool IsAnimated);

    private sealed record Request(CompiledOutput Output, CompiledStep Step, string Format, int Depth, EncodeTarget Target);
}
