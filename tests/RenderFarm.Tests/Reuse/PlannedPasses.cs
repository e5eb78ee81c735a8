using System.IO.Hashing;
using System.Text;
using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Storage;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs;

namespace RenderFarm.Tests.Reuse;

/// <summary>Every pass of a job by its folder, and what each one writes.</summary>
internal sealed class PlannedPasses : ITaskBlobs
{
    private readonly Dictionary<string, Pass> _passes = [];
    private readonly Dictionary<Pass, SortedDictionary<(long Part, int Slot), byte[]>> _blobs = [];

    /// <exception cref="BadJobException">The job is refused.</exception>
    public PlannedPasses(string job)
    {
        Job = job;
        var errors = new List<JobError>();
        var document = JobText.Parse(Encoding.UTF8.GetBytes(job), Limits.Default, errors);
        var graph = JobGraph.Build(document, JobEnvironment.Standard with { Inputs = ImageInputs.Local("") }, errors);
        var plan = errors.Count == 0 ? new JobPlan(graph) : throw new BadJobException(errors);
        var pending = new Stack<Pass>(
            Enumerable.Range(0, plan.Frames.Count).SelectMany(plan.SegmentsAt).Select(segment => segment.Pass));
        while (pending.TryPop(out var pass))
        {
            if (_passes.TryAdd(BlobKeys.PassFolder(pass), pass))
            {
                pass.Needs().ToList().ForEach(pending.Push);
            }
        }
    }

    public string Job { get; }

    public IReadOnlyCollection<string> Folders => _passes.Keys;

    /// <summary>The folders of the stages of one kind, such as "iterated".</summary>
    public HashSet<string> FoldersOf(string kind) => [.. Folders.Where(folder => _passes[folder].Stage.Kind == kind)];

    /// <summary>Runs a pass, and gives the part, slot and hash of each blob.</summary>
    public string Content(string folder) => string.Join(
        ' ', Run(_passes[folder]).Select(blob => $"{blob.Key}:{XxHash3.HashToUInt64(blob.Value):x}"));

    public Blob Read(Pass pass, long part, int slot) => Blob.Copy<byte>(Run(pass)[(part, slot)]);

    public void Write(Pass pass, long part, int slot, Blob content) => _blobs[pass][(part, slot)] = content.Bytes.ToArray();

    private SortedDictionary<(long Part, int Slot), byte[]> Run(Pass pass)
    {
        if (_blobs.TryAdd(pass, []))
        {
            pass.Needs().ToList().ForEach(need => Run(need));
            for (var part = 0L; part < pass.Parts; part++)
            {
                pass.Stage.Run(new StageTask(pass, part, this, CancellationToken.None));
            }
        }

        return _blobs[pass];
    }
}
