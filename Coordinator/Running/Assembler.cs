using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;
using RenderFarm.Storage.Outputs;

namespace RenderFarm.Coordinator.Running;

/// <summary>Appends encoded pieces to their files while the rest are still being computed.</summary>
/// <param name="freesParts">Whether a piece is deleted as soon as it is in its file.</param>
internal sealed class Assembler(IBlobStore store, bool freesParts)
{
    private const string ProbeKey = "probe-coordinator";

    private readonly Lock _lock = new();
    private readonly Dictionary<FileState, IdleFile> _idle = [];

    /// <summary>Carries out an order. Orders for different files may run at once. It never throws.</summary>
    public JoinResult Join(JoinOrder order)
    {
        var segment = order.Segment;
        IFileWriter? writer;
        lock (_lock)
        {
            writer = _idle.Remove(order.File, out var idle) ? idle.Writer : null;
        }

        var part = order.From;
        try
        {
            IReadOnlyList<OutputFile>? files = null;
            DiskFaults.AsIOException(() =>
            {
                writer ??= segment.Output.Open(segment.Path, order.Job.Folder);
                while (part < order.To && !order.Job.IsRemoved && Append(writer, segment, part))
                {
                    part++;
                }

                files = part == order.To && order.EndsFile && !order.Job.IsRemoved ? writer.Finish() : null;
            });
            writer = files is null && writer is not null && Park(order, writer) ? null : writer;
            return new JoinResult(order, part, files);
        }
        catch (Exception fault)
        {
            return new JoinResult(order, part, Fault: fault, IsStoreAtFault: fault is IOException && IsFullOrAway(fault));
        }
        finally
        {
            Discard(writer);
        }
    }

    /// <summary>
    /// Throws away a removed job's unfinished files. One that is being written is thrown away by its writer.
    /// </summary>
    public void Abandon(ScheduledJob job)
    {
        List<IdleFile> abandoned;
        lock (_lock)
        {
            abandoned = [.. _idle.Values.Where(idle => idle.Job == job)];
            abandoned.ForEach(idle => _idle.Remove(idle.File));
        }

        abandoned.ForEach(idle => Discard(idle.Writer));
    }

    private static void Discard(IFileWriter? writer)
    {
        try
        {
            writer?.Dispose();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // What is left has a hidden name, and the fault that led here is the one to report.
        }
    }

    /// <summary>Tells a fault of the store from one of a single file, by whether the store takes anything.</summary>
    private bool IsFullOrAway(Exception fault)
    {
        try
        {
            using var probe = Blob.Rent(0);
            store.Write(ProbeKey, probe);
            store.Delete(ProbeKey);
            return DiskFaults.IsFull(fault);
        }
        catch (IOException)
        {
            return true;
        }
    }

    private bool Append(IFileWriter writer, FileSegment segment, long part)
    {
        var key = BlobKeys.Blob(segment.Pass, part, segment.Slot);
        using var piece = store.Read(key);
        if (piece is null)
        {
            return false;
        }

        writer.Append(piece.Bytes);
        if (freesParts && segment.IsOnlyReader)
        {
            store.Delete(key);
        }

        return true;
    }

    private bool Park(JoinOrder order, IFileWriter writer)
    {
        lock (_lock)
        {
            return !order.Job.IsRemoved && _idle.TryAdd(order.File, new IdleFile(order.Job, order.File, writer));
        }
    }

    private sealed record IdleFile(ScheduledJob Job, FileState File, IFileWriter Writer);
}
