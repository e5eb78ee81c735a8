using System.Diagnostics;

namespace RenderFarm.Storage.Formats.Video;

/// <summary>
/// Runs ffmpeg in a temporary folder that lasts until this is disposed. Its files there have fixed names, so no name
/// from a job ever reaches its command line.
/// </summary>
internal sealed class Ffmpeg : IDisposable
{
    public const string Missing = "video needs ffmpeg, which is not on PATH; install it, or write gif or apng";

    private const int LinesReported = 3;

    private readonly string _program = Find() ?? throw new InvalidOperationException(Missing);
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("renderfarm-video-");

    public static string? Find() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, OperatingSystem.IsWindows() ? "ffmpeg.exe" : "ffmpeg")))
        .FirstOrDefault(File.Exists);

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    /// <summary>However this ends, the process has ended first.</summary>
    /// <param name="feed">Writes its standard input.</param>
    /// <exception cref="InvalidOperationException">It failed, and the message says why.</exception>
    public void Run(string[] arguments, Action<Stream> feed, CancellationToken cancellation)
    {
        using var process = new Process();
        process.StartInfo = new ProcessStartInfo(_program, ["-nostdin", "-loglevel", "error", .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardError = true,
        };
        process.Start();
        try
        {
            using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
            var complaints = process.StandardError.ReadToEndAsync(CancellationToken.None);
            var wasFed = TryFeed(feed, process.StandardInput.BaseStream);
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            if (process.ExitCode != 0 || !wasFed)
            {
                var lines = complaints.Result
                    .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
                var cause = string.Join("; ", lines.Take(LinesReported).DefaultIfEmpty("it gave no reason"));
                throw new InvalidOperationException($"ffmpeg stopped with code {process.ExitCode}: {cause}");
            }
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }
    }

    public void Dispose() => _folder.Delete(recursive: true);

    /// <summary>False where ffmpeg closed the pipe early. What it then says is the cause to report.</summary>
    private static bool TryFeed(Action<Stream> feed, Stream input)
    {
        try
        {
            feed(input);
            input.Close();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
