using System.CommandLine;
using Microsoft.Extensions.Logging;
using RenderFarm.Cli.Services;

namespace RenderFarm.Cli.Commands;

/// <summary>How a coordinator or a worker logs.</summary>
internal sealed class LogOptions(Command command, Terminal terminal)
{
    private readonly Setting _format = new(command, terminal, "log-format", "FORMAT", "plain, the default, or json.");
    private readonly Setting _level = new(command, terminal, "log-level", "LEVEL", "debug, info, the default, or warn.");

    public LogSettings Read(ParseResult parsed) => new(
        _format.ReadChoice(parsed, "plain", "json") == "json",
        _level.ReadChoice(parsed, "debug", "info", "warn") switch
        {
            "debug" => LogLevel.Debug,
            "warn" => LogLevel.Warning,
            _ => LogLevel.Information,
        });
}
