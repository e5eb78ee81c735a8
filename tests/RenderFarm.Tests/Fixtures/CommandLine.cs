using System.Diagnostics;
using System.Text;
using RenderFarm.Cli;

namespace RenderFarm.Tests.Fixtures;

internal sealed record CommandResult(int Code, string Out, string Error)
{
    /// <summary>What the command printed, after asserting that it succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(Code == 0, $"Exit code {Code}: {Error}{Out}");
        return Out;
    }
}

/// <summary>Runs the tool as a user would: in this process where that will do, and else as a process of its own.</summary>
internal static class CommandLine
{
    /// <summary>Only keeps a broken test from hanging.</summary>
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(3);

    /// <summary>Runs the tool in a folder, on arguments that are split at spaces.</summary>
    public static Task<CommandResult> Run(this TempFolder folder, string arguments, string input = "") =>
        folder.Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), input);

    public static async Task<CommandResult> Run(
        this TempFolder folder, string[] arguments, string input = "", Func<Terminal, Terminal>? change = null)
    {
        var (output, error) = (new StringWriter(), new StringWriter());
        var terminal = new Terminal(output, error, folder.Path)
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(input)),
        };
        var code = await Tool.RunAsync(arguments, change?.Invoke(terminal) ?? terminal, TestContext.Current.CancellationToken);
        return new CommandResult(code, output.ToString().ReplaceLineEndings("\n"), error.ToString().ReplaceLineEndings("\n"));
    }

    /// <summary>How to start the tool, or another assembly beside the tests, with its output captured.</summary>
    public static ProcessStartInfo StartInfo(IEnumerable<string> arguments, string assembly = "renderfarm") =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static Process Start(this ProcessStartInfo start) =>
        Process.Start(start) ?? throw new InvalidOperationException($"{start.FileName} did not start.");

    public static async Task<CommandResult> Finish(this Process process)
    {
        var cancellation = TestContext.Current.CancellationToken;
        using (process)
        {
            var output = process.StandardOutput.ReadToEndAsync(cancellation);
            var error = process.StandardError.ReadToEndAsync(cancellation);
            try
            {
                await process.WaitForExitAsync(cancellation).WaitAsync(Deadline, cancellation);
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }

            return new CommandResult(process.ExitCode, await output, await error);
        }
    }

    /// <param name="signal">As <c>kill</c> names it, such as INT or STOP.</param>
    public static void Signal(this Process process, string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Id}"]);
        kill.WaitForExit();
    }

    /// <summary>Sends Ctrl-C, or SIGTERM where children inherit SIGINT ignored, as in a script's background job.</summary>
    public static void Interrupt(this Process process)
    {
        using var probe = Process.Start("sh", ["-c", "kill -INT $$"]);
        probe.WaitForExit();
        process.Signal(probe.ExitCode == 0 ? "TERM" : "INT");
    }

    /// <summary>Waits for something that another process does.</summary>
    public static async Task Until(Func<bool> condition, string what)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(waited.Elapsed < Deadline, $"Gave up waiting until {what}.");
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }
    }
}
