using System.Text.Json.Nodes;
using RenderFarm.Algorithms.Jobs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Coordinator.Presets;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Cli.Jobs;

/// <summary>Finds the job that SOURCE names.</summary>
internal sealed class JobSource(string source, Terminal terminal, JobEnvironment environment)
{
    /// <param name="isSequence">Whether a path that is made up here should take a frame number.</param>
    public JsonObject Read(bool isSequence, List<JobError> errors, CancellationToken interrupt)
    {
        if (source == "-")
        {
            return Parse(terminal.OpenInput, errors, interrupt);
        }

        var path = Path.Combine(terminal.WorkingFolder, source);
        if (File.Exists(path))
        {
            return Parse(() => File.OpenRead(path), errors, interrupt);
        }

        if (Preset.Find(source) is { } preset)
        {
            return preset.Job(isSequence, environment.Limits, errors);
        }

        if (environment.Catalogue.Find(source) is not { } operation)
        {
            var looksLikePath = source.AsSpan().IndexOfAny('.', '/', '\\') >= 0;
            var names = Preset.All.Select(each => each.Name)
                .Concat(environment.Catalogue.Operations.Select(each => each.Name));
            throw new UsageException(
                Directory.Exists(path) ? $"'{source}' is a folder, not a job file"
                : looksLikePath ? $"there is no job file '{source}'"
                : $"'{source}' is not a job file, a preset or an operation{Spelling.Suggest(source, names)}");
        }

        var (job, step, output) = (JobText.NewObject(), JobText.NewObject(), JobText.NewObject());
        step[JobFields.Id.Name] = operation.Name;
        step[JobFields.Op.Name] = operation.Name;
        output[JobFields.Path.Name] = isSequence ? $"{operation.Name}.####.png" : $"{operation.Name}.png";
        job[JobFields.Steps] = new JsonArray(step);
        job[JobFields.Outputs] = new JsonArray(output);
        return job;
    }

    private JsonObject Parse(Func<Stream> open, List<JobError> errors, CancellationToken interrupt)
    {
        var content = new MemoryStream();
        try
        {
            // A read from a terminal or a pipe cannot be cancelled, only left behind.
            Task.Run(() => DiskFaults.AsIOException(Fill), interrupt).WaitAsync(interrupt).GetAwaiter().GetResult();
        }
        catch (IOException fault)
        {
            throw new UsageException($"cannot read '{source}': {DiskFaults.Cause(fault)}");
        }

        return JobText.Parse(content.GetBuffer().AsSpan(0, (int)content.Length), environment.Limits, errors);

        void Fill()
        {
            using var stream = open();
            var buffer = new byte[1 << 16];
            while (content.Length <= environment.Limits.DocumentBytes && stream.Read(buffer) is > 0 and var count)
            {
                content.Write(buffer, 0, count);
            }
        }
    }
}
