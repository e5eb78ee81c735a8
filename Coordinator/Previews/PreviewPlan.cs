using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Images;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Previews;

/// <summary>What is wanted of a job's preview.</summary>
/// <param name="Size">The longest that a side may be.</param>
/// <param name="Step">The index of the step to show, if not the one that the last output writes.</param>
/// <param name="Frame">The frame to show, if not the job's first.</param>
/// <param name="Animate">Whether to show the job's frames, or else its loop, or else two seconds.</param>
internal sealed record PreviewRequest(int Size, int? Step, int? Frame, bool Animate)
{
    public const int UsualSize = 512;
    public const int LargestSize = 2048;
}

/// <summary>What a preview's pictures show.</summary>
/// <param name="FullWidth">The width of the same image in the job.</param>
/// <param name="Frames">The number of each picture's frame.</param>
internal sealed record PreviewFacts(
    int Width, int Height, int FullWidth, int FullHeight, string Wrap, bool IsAnimated, double Fps,
    IReadOnlyList<int> Frames);

/// <summary>A job made small, with one output in place of its own.</summary>
/// <param name="Stored">As workers read it.</param>
internal sealed record PreviewPlan(JobPlan Plan, byte[] Stored, PreviewFacts Facts)
{
    private const int MostFrames = 240;
    private const int FramesWithoutLoop = 48;

    /// <summary>All frames wait in memory for the last, so many frames are smaller.</summary>
    private const double MostPixels = 32 << 20;

    /// <summary>A step that is larger than the one shown may stay this much larger than the preview.</summary>
    private const double HiddenStepAllowance = 4;

    /// <summary>Checks the job as submitting it would, so that a job with a preview is one that the farm accepts.</summary>
    /// <exception cref="BadJobException">The job is refused, or has no such preview.</exception>
    public static PreviewPlan Of(
        ReadOnlySpan<byte> text, PreviewRequest request, JobEnvironment environment, IOutputFolder folder)
    {
        var errors = new List<JobError>();
        var document = JobText.Parse(text, environment.Limits, errors);
        var job = Planner.Plan(document, environment, folder, errors).Graph.Job;
        var (shown, from) = ChooseStep(job, document, request.Step);
        var frames = ChooseFrames(job.Settings, request, environment.Limits);
        var hasAlpha = shown.Shape.Channels > shown.Shape.ColorChannels;
        var output = JobText.NewObject();
        output[JobFields.From.Name] = from;
        output[JobFields.Path.Name] = frames.Count == 1 || hasAlpha ? "#.png" : "#.jpg";
        document[JobFields.Outputs] = new JsonArray(output);
        document[JobFields.Frames.Name] =
            string.Join(',', frames.Select(frame => frame.ToString(CultureInfo.InvariantCulture)));
        document[JobFields.Cache.Name] = JobFields.Cache.ToJson(CacheUse.Off);
        document.Remove(JobFields.Tile.Name);

        var side = Math.Min(request.Size, Math.Floor(Math.Sqrt(MostPixels / frames.Count)));
        var largest = job.Steps.Max(step => LongerSide(step.Image.Shape));
        var scale = Math.Min(1, side / Math.Max(LongerSide(shown.Shape), largest / HiddenStepAllowance));
        var plan = Shrink(document, environment with { Scale = scale }, folder, fitsWhole: frames.Count == 1
            && largest <= PreviewRequest.LargestSize);

        // Counted here, so that the scheduler's thread does not have to.
        _ = plan.Census;
        var (full, small) = (shown.Shape, plan.Graph.Job.Outputs[0].Step?.Image.Shape ?? shown.Shape);
        var facts = new PreviewFacts(
            small.Width, small.Height, full.Width, full.Height, full.Wrap.ToString().ToLowerInvariant(),
            shown.IsAnimated, job.Settings.Fps, frames);
        return new PreviewPlan(plan, StoredJob.Pack(document, plan.Graph), facts);
    }

    public string PathOf(int frame) => FramePath.Format(Plan.Outputs[0].Path, frame);

    private static int LongerSide(ImageShape shape) => Math.Max(shape.Width, shape.Height);

    /// <summary>The image to show, and the id by which an output reads it, which the step is given if need be.</summary>
    private static (ImageNode Image, string From) ChooseStep(CompiledJob job, JsonObject document, int? wanted)
    {
        var last = job.Outputs[^1];
        var index = wanted ?? job.Steps.ToList().FindLastIndex(step => step.Id == last.Step?.Id);
        if (index < 0 || index >= job.Steps.Count || document[JobFields.Steps]?[index] is not JsonObject members)
        {
            throw new BadJobException(
                "$", $"there is no step {wanted} to show; they count from 0 to {job.Steps.Count - 1}");
        }

        var id = members[JobFields.Id.Name] is null ? $"shown-{Guid.NewGuid():N}" : job.Steps[index].Id;
        members[JobFields.Id.Name] = id;
        return (job.Steps[index].Image, id);
    }

    private static List<int> ChooseFrames(JobSettings job, PreviewRequest request, Limits limits)
    {
        var first = request.Frame ?? job.Frames[0];
        var frames = !request.Animate ? [first]
            : job.Frames.Count > 1 ? job.Frames
            : Enumerable.Range(job.Frames[0], job.Loop ?? FramesWithoutLoop);
        return [.. frames.Take((int)Math.Min(MostFrames, limits.Frames))];
    }

    /// <summary>Sizes that match in the job may be rounded apart. A small job is then rendered as it is.</summary>
    private static JobPlan Shrink(JsonObject document, JobEnvironment environment, IOutputFolder folder, bool fitsWhole)
    {
        try
        {
            return Planner.Plan(document, environment, folder, []);
        }
        catch (BadJobException) when (environment.Scale < 1 && fitsWhole)
        {
            return Shrink(document, environment with { Scale = 1 }, folder, fitsWhole);
        }
        catch (BadJobException refusal)
        {
            throw new BadJobException(
                "$", $"the job is sound, but has no preview at this size or frame: {refusal.Errors[0]}");
        }
    }
}
