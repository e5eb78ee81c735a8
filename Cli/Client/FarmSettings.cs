using System.CommandLine;
using RenderFarm.Cli.Commands;

namespace RenderFarm.Cli.Client;

/// <summary>The options by which a client command finds its farm.</summary>
internal sealed class FarmSettings(Command command, Terminal terminal, CancellationToken interrupt)
{
    private readonly Setting _farm = new(
        command, terminal, "farm", "URL", $"The coordinator; by default {CoordinatorCommand.DefaultUrl}.");
    private readonly Setting _token = Setting.Token(command, terminal);

    public FarmClient Connect(ParseResult parsed) =>
        new(_farm.Read(parsed) ?? CoordinatorCommand.DefaultUrl, _token.Read(parsed), interrupt);
}
