using System.IO.Hashing;
using RenderFarm.Algorithms.Inputs;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Inputs.Files;
using RenderFarm.Storage.Inputs.Headers;

namespace RenderFarm.Storage.Inputs;

/// <summary>Finds a job's images and reads their headers, when the job is planned.</summary>
internal sealed class ImageInputs(IInputFiles files) : IImageInputs
{
    /// <summary>
    /// Up to here an input is named by its bytes. Past it, by its files' places, sizes and times of change.
    /// </summary>
    private const long MostBytesHashed = 32 << 20;

    /// <summary>
    /// A farm keeps results from job to job, so it does not trust times of change. It reads more of a folder's files,
    /// and past this gives each job's input a name of its own.
    /// </summary>
    private const long MostBytesHashedOnFarm = 256 << 20;

    /// <summary>A store answers slowly, but many times at once.</summary>
    private const int FilesAtOnce = 16;

    public static ImageInputs Local(string jobFolder) => new(new LocalInputFiles(jobFolder));

    public InputImage Open(ImageReference reference, Limits limits)
    {
        var isInline = InlineFile.IsNamedBy(reference.Path);
        var (source, name) = isInline ? (new InlineFile(reference.Path), InlineFile.Name) : (files, reference.Path);
        try
        {
            return new ManifestImage(Probe(source, name, limits), source, reference.JsonPath);
        }
        catch (InvalidDataException fault)
        {
            throw ManifestImage.Refusal(reference.JsonPath, name, fault.Message);
        }
        catch (IOException fault) when (source is LocalInputFiles)
        {
            // A store that is out of reach, though, is no fault of the job's.
            throw ManifestImage.Refusal(reference.JsonPath, name, DiskFaults.Cause(fault));
        }
    }

    public static string Hash(Stream file)
    {
        var hash = new XxHash128();
        using var buffer = Blob.Rent(1 << 18);
        file.Position = 0;
        while (file.Read(buffer.Bytes) is > 0 and var count)
        {
            hash.Append(buffer.Bytes[..count]);
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private static InputManifest Probe(IInputFiles source, string name, Limits limits)
    {
        // A file that is really called "photo #2.jpg" is a still.
        var location = source.Locate(name);
        var isSequence = FramePath.HasMark(Path.GetFileName(location)) && source.Stamp(location) is null;
        var numbered = isSequence ? Sequence.Find(source, location, limits) : [new NumberedFile(0, location)];
        var stamps = Each(numbered, file => source.Stamp(file.Location));
        var distrustsStamps = source is StoreInputFiles { StampsTimes: true };
        var isHashed = source is InlineFile
            || stamps.Sum(stamp => stamp?.Length ?? 0) <= (distrustsStamps ? MostBytesHashedOnFarm : MostBytesHashed);
        var found = Each([.. Enumerable.Range(0, numbered.Length)], index => stamps[index] is { } stamp
            ? ProbeFile(source, numbered[index], stamp, isHashed, limits)
            : null).OfType<InputFile>().ToArray();
        if (found.Length == 0)
        {
            throw new InvalidDataException(isSequence ? "no file matches this pattern" : "there is no such file");
        }

        var contents = found.Select(file => ContentKey.Of(file.Frame, file.Hash ?? $"{file.Location} {file.Stamp}"));
        Guid? own = distrustsStamps && !isHashed ? Guid.NewGuid() : null;
        return new InputManifest(name, ContentKey.Of(isSequence, string.Concat(contents), own), isSequence, found);
    }

    private static InputFile ProbeFile(
        IInputFiles source, NumberedFile file, FileStamp stamp, bool isHashed, Limits limits)
    {
        // A pipe or a device has no length, and opening it could wait for ever.
        using var stream = stamp.Length == 0 ? Stream.Null : source.Open(file.Location);
        var pages = ImageHeaders.Read(stream, limits);
        return new InputFile(file.Frame, file.Location, stamp, isHashed ? Hash(stream) : null, pages);
    }

    private static TResult[] Each<T, TResult>(T[] items, Func<T, TResult> map)
    {
        if (items.Length < FilesAtOnce)
        {
            return Array.ConvertAll(items, item => map(item));
        }

        try
        {
            return [.. items.AsParallel().AsOrdered().WithDegreeOfParallelism(FilesAtOnce).Select(map)];
        }
        catch (AggregateException faults) when (faults.InnerException is { } fault)
        {
            throw fault;
        }
    }
}
