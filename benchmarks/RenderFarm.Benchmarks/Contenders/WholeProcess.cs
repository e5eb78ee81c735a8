using System.Diagnostics;

namespace RenderFarm.Benchmarks.Contenders;

/// <summary>Times a program from its start to its exit.</summary>
internal static class WholeProcess
{
    // The runtime cannot tell an ended process's peak memory, nor that of the programs that it ran. GNU time can.
    private const string GnuTime = "/usr/bin/time";

    private static bool HasGnuTime => OperatingSystem.IsLinux() && File.Exists(GnuTime);

    public static Contender Of(
        string name,
        string program,
        string arguments,
        DirectoryInfo scratch,
        params (string Name, string Value)[] variables) => new(name, () =>
        {
            var outputs = scratch.CreateSubdirectory("outputs");
            var peakFile = HasGnuTime ? Path.Combine(scratch.FullName, "peak") : null;
            var start = peakFile is null
                ? new ProcessStartInfo(program, arguments)
                : new ProcessStartInfo(GnuTime, $"-f %M -o \"{peakFile}\" \"{program}\" {arguments}");
            start.WorkingDirectory = outputs.FullName;
            foreach (var variable in variables)
            {
                start.Environment[variable.Name] = variable.Value;
            }

            try
            {
                var seconds = Time(start, name);
                var written = outputs.EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);
                long? peak = peakFile is null
                    ? null
                    : 1024 * long.Parse(File.ReadAllText(peakFile), CultureInfo.InvariantCulture);
                return written > 0
                    ? new Sample(seconds, peak, written)
                    : throw new InvalidOperationException($"{name} wrote no file.");
            }
            finally
            {
                outputs.Delete(recursive: true);
            }
        });

    public static double Time(ProcessStartInfo start, string name)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start) ?? throw new InvalidOperationException($"{name} did not start.");
        process.BeginOutputReadLine();
        var errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{name} ended with code {process.ExitCode}: {errors.Trim()}");
    }
}
