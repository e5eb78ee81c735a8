using RenderFarm.Coordinator.Scheduling;

namespace RenderFarm.Tests.Scheduling.Scale;

/// <summary>The time that the coordinator's joins and deletes take, on so many threads and cores.</summary>
internal sealed class ScaleAssembler(ScaleFarm farm, int threads, int cores)
{
    private readonly Station _threads = new(farm.Time, threads);
    private readonly Station _cores = new(farm.Time, cores);
    private readonly Dictionary<FileState, OpenFile> _files = [];

    public void Join(JoinOrder order, Action<JoinResult> ended) => _threads.Enter(() =>
    {
        _files.TryAdd(order.File, new OpenFile(farm.Costs.Join(order.Segment.Output), new Station(farm.Time, 1)));
        var file = _files[order.File];
        Append(file, order.To - order.From, () =>
        {
            if (order.EndsFile)
            {
                _files.Remove(order.File);
                Finish(file, () =>
                {
                    var (path, sha256) = (order.Segment.Path, new string('0', 64));
                    End(new JoinResult(order, order.To, [new() { Path = path, Key = path, Bytes = 0, Sha256 = sha256 }]));
                    farm.Announce();
                });
            }
            else
            {
                End(new JoinResult(order, order.To));
            }
        });

        void End(JoinResult result)
        {
            _threads.Leave();
            ended(result);
        }
    });

    public void Delete(double seconds) => _threads.Enter(() => _cores.Use(seconds, _threads.Leave));

    /// <summary>Each piece is copied while the one before it is hashed.</summary>
    private void Append(OpenFile file, long pieces, Action then)
    {
        if (pieces == 0)
        {
            then();
            return;
        }

        farm.StoreBytes += file.Cost.PieceBytes * (file.Cost.IsHashedAsCopied ? 2 : 3);
        _cores.Use(file.Cost.CopySeconds, () => file.Hash.Enter(() =>
        {
            file.UnhashedSeconds += file.Cost.IsHashedAsCopied ? 0 : file.Cost.HashSeconds;
            _cores.Use(file.Cost.IsHashedAsCopied ? file.Cost.HashSeconds : 0, file.Hash.Leave);
            Append(file, pieces - 1, then);
        }));
    }

    private void Finish(OpenFile file, Action then) => file.Hash.Enter(() =>
        _cores.Use(file.UnhashedSeconds + file.Cost.CloseSeconds, () => farm.Time.After(file.Cost.FlushSeconds, then)));

    private sealed record OpenFile(JoinCost Cost, Station Hash)
    {
        public double UnhashedSeconds { get; set; }
    }
}
