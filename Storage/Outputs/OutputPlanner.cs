using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Formats;

namespace RenderFarm.Storage.Outputs;

/// <summary>Checks a job's outputs against their formats, and has each format plan its own.</summary>
internal static class OutputPlanner
{
    public static IReadOnlyList<OutputPlan> Plan(CompiledJob job, List<JobError> errors)
    {
        var shared = new SharedEncoding(job.Settings.Tile);
        var plans = new List<OutputPlan>();
        foreach (var request in job.Outputs.Select(output => Check(output, job.Settings, errors)).OfType<OutputRequest>())
        {
            try
            {
                var levels = request.Output.Arguments.Get(JobFields.Mipmaps) ? ImageLevels.Mipmaps(request) : [request];
                plans.AddRange([.. levels.Select(level => request.Format.Plan(level, shared))]);
            }
            catch (BadJobException fault)
            {
                errors.AddRange(fault.Errors);
            }
        }

        return plans;
    }

    private static OutputRequest? Check(CompiledOutput output, JobSettings settings, List<JobError> errors)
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

        if (output.Arguments.Has(JobFields.Quality) && !format.HasQuality)
        {
            place.Member(JobFields.Quality.Name).Fail($"{name} has no quality to set");
        }

        if (output.Arguments.Get(JobFields.Mipmaps) && format is not RasterFormat)
        {
            place.Member(JobFields.Mipmaps.Name).Fail($"{name} takes no mipmaps; they are for stills such as png");
        }

        if (output.Arguments.Get(JobFields.Pyramid) && format is not TiffFormat)
        {
            place.Member(JobFields.Pyramid.Name).Fail($"{name} has no pages; save a pyramid as tif");
        }

        if (format.IsOneFile && FramePath.HasMark(output.Path))
        {
            place.Member(JobFields.Path.Name).Fail($"all frames go into one {name}, so its path takes no frame number");
        }

        if (!format.IsOneFile && settings.Frames.Count > 1 && !FramePath.HasMark(output.Path))
        {
            place.Member(JobFields.Path.Name)
                .Fail(
                    $"{settings.Frames.Count} frames would go into one {name}; "
                    + "put #### in the path for the frame number");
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

        return new OutputRequest(output, step, settings, format, depth);
    }

    private static OutputFormat? FindFormat(string path, Place place)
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
}
