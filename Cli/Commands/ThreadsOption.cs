using System.CommandLine;

namespace RenderFarm.Cli.Commands;

internal sealed class ThreadsOption
{
    private const int Most = 1024;

    private readonly Option<string> _option =
        TextOption.Create("--threads", "N", "Tasks at once; by default one a core.");

    public ThreadsOption(Command command) => command.Options.Add(_option);

    public int Read(ParseResult parsed) => parsed.GetValue(_option) switch
    {
        null => Environment.ProcessorCount,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count is >= 1 and <= Most => count,
        var text => throw new UsageException($"--threads must be a whole number from 1 to {Most}, not '{text}'"),
    };
}
