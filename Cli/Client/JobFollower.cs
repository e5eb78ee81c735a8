using RenderFarm.Storage.Formats.DeepZoom;

namespace RenderFarm.Cli.Client;

/// <summary>Waits for a job and downloads its files.</summary>
internal sealed class JobFollower(FarmClient farm, Terminal terminal, CancellationToken interrupt)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>The job once it has ended. A coordinator that is away is waited for, since the job is not lost.</summary>
    public async Task<JobStatus> WaitAsync(string id)
    {
        using var progress = new ProgressDisplay(terminal, TimeProvider.System);
        for (var polls = 0; ; polls++)
        {
            var job = await Persist(
                () => farm.SendAsync<JobStatus>(HttpMethod.Get, $"{FarmClient.JobRoute(id)}?outputs=0"), progress);
            progress.Show(job.TasksDone, job.TasksTotal);
            if (job.HasEnded)
            {
                return job;
            }

            await Task.Delay(PollInterval * (polls < 100 ? 1 : 5), interrupt);
        }
    }

    /// <summary>Downloads the files that are whole so far.</summary>
    /// <param name="placeOf">Where a file goes, by its path on the farm.</param>
    /// <param name="written">Told each file's place.</param>
    public async Task DownloadAsync(string id, Func<string, string> placeOf, Action<string> written)
    {
        var lastPlace = "";
        for (long? next = 0; next is { } cursor;)
        {
            var page = await Persist(() => farm.OutputsAsync(id, cursor));
            foreach (var file in page.Outputs)
            {
                // A large Deep Zoom image is listed as its descriptor, and then one folder for all of its tiles.
                var isFolder = file.Path.EndsWith('/');
                lastPlace = isFolder ? await DownloadTilesAsync(file.Path, lastPlace) : await DownloadFileAsync(file);
                written(lastPlace);
            }

            next = page.Next;
        }

        async Task<string> DownloadTilesAsync(string folder, string descriptor)
        {
            var text = await File.ReadAllTextAsync(Path.GetFullPath(descriptor, terminal.WorkingFolder), interrupt);
            foreach (var name in DeepZoomPyramid.Parse(text).TileNames())
            {
                await DownloadFileAsync(new OutputFile { Path = folder + name });
            }

            return placeOf(folder);
        }

        Task<string> DownloadFileAsync(OutputFile file) => Persist(async () =>
        {
            // The farm's word is not enough to write outside the folder that the user named.
            var place = FarmPath.Refuse(file.Path) is { } reason ? throw new IOException(reason) : placeOf(file.Path);
            await farm.DownloadAsync(id, file, Path.GetFullPath(place, terminal.WorkingFolder));
            return place;
        });
    }

    private async Task<T> Persist<T>(Func<Task<T>> request, ProgressDisplay? progress = null)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return await request();
            }
            catch (FarmAwayException away)
            {
                if (attempt == 0)
                {
                    progress?.EndLine();
                    terminal.Error.WriteLine(
                        Terminal.Printable(Terminal.WithoutPasswords($"Waiting, since {away.Message}")));
                }

                await Task.Delay(RetryInterval, interrupt);
            }
        }
    }
}
