using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms;

/// <summary>
/// A job that renders in this process, with the same pixels as on a farm. Any number of threads may use it at once.
/// </summary>
/// <remarks>
/// It keeps what a step must compute whole, such as a simulation's latest state, so later regions and later frames
/// go on from there. That is ordinary memory, which goes when the job does.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "It holds only managed memory.")]
public sealed class RenderJob
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly JsonObject _document;
    private readonly JobEnvironment _environment;
    private (int First, int Last) _checked;

    private RenderJob(JsonObject document, RenderOptions options, List<JobError> errors)
    {
        _document = document;
        _environment = JobEnvironment.Standard with { Inputs = new MemoryInputs(options.Images) };
        Run = new MemoryRun { Threads = options.Threads, Forgets = true };
        var job = Build(errors);
        Frames = job.Settings.Frames;
        _checked = (Frames.Min(), Frames.Max());
        StageGraph.Seal(job.Steps.Select(step => step.Image), tile: null, severalFrames: Frames.Count > 1);
        Steps = [.. job.Steps.Select(step => new RenderStep(this, step))];
    }

    /// <summary>The job's steps, as it lists them.</summary>
    public IReadOnlyList<RenderStep> Steps { get; }

    /// <summary>The frames that the job's <c>frames</c> lists. Others can be rendered too.</summary>
    public IReadOnlyList<int> Frames { get; }

    internal MemoryRun Run { get; }

    /// <summary>Checks a job and prepares its steps. It computes no pixels.</summary>
    /// <param name="json">The text of a job file. Its <c>outputs</c> are not read, and may be left out.</param>
    /// <param name="options">The job's input images, and the threads to use.</param>
    /// <exception cref="BadJobException">With every fault of the job.</exception>
    public static RenderJob Compile(string json, RenderOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(json);
        var errors = new List<JobError>();
        var document = JobText.Parse(Encoding.UTF8.GetBytes(json), Limits.Default, errors);

        // The compiler asks for an output, and nothing here writes one.
        document[JobFields.Outputs] = new JsonArray(new JsonObject { [JobFields.Path.Name] = "unused" });
        return new RenderJob(document, options ?? new RenderOptions(), errors);
    }

    /// <summary>The step with an <c>id</c>, in any letter case.</summary>
    /// <exception cref="KeyNotFoundException">No step has it.</exception>
    public RenderStep GetStep(string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        return Steps.FirstOrDefault(step => step.Id.Equals(id, StringComparison.OrdinalIgnoreCase))
            ?? throw new KeyNotFoundException(
                $"No step has the id '{id}'{Spelling.Suggest(id, Steps.Select(step => step.Id))}");
    }

    /// <summary>Computes what must be whole before a node can be read at a frame.</summary>
    internal MemoryRun Prepare(ImageNode image, int frame, CancellationToken cancellation)
    {
        _turn.Wait(cancellation);
        try
        {
            CheckFrame(frame);
            CheckMemory(image);
            var passes = PassNeeds.Of(image, frame);
            Run.Finish(passes, cancellation);
            return Run.Share(passes);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>A farm spreads a stored image over its store, but here all of it must fit in memory.</summary>
    private static void CheckMemory(ImageNode image)
    {
        var stages = StageGraph.InputsFirst([image]).Select(node => node as Stage ?? ((ImageNode)node).Store);
        foreach (var stage in stages.OfType<Stage>())
        {
            var bytes = stage.PassBytes * (stage is IteratedStage ? 2 : 1) + stage.TaskMemory;
            if (bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            {
                throw new BadJobException(
                    stage.Origin.Path,
                    $"{stage.Origin.Operation} would need {bytes >> 20} MiB at this size, more memory than there is");
            }
        }
    }

    private CompiledJob Build(List<JobError> errors)
    {
        var job = JobCompiler.Compile(_document, _environment, errors);
        return errors.Count == 0 ? job : throw new BadJobException([.. errors.Distinct()]);
    }

    /// <summary>Operations refuse frames that are too early or too late as they are built, so build them again.</summary>
    private void CheckFrame(int frame)
    {
        if (frame < _checked.First || frame > _checked.Last)
        {
            _document[JobFields.Frames.Name] = frame.ToString(CultureInfo.InvariantCulture);
            Build([]);
            _checked = (Math.Min(_checked.First, frame), Math.Max(_checked.Last, frame));
        }
    }
}
