using System.CommandLine;

namespace RenderFarm.Cli.Commands;

internal sealed class JsonOption
{
    private readonly Option<bool> _option = new("--json") { Description = "Prints JSON, for programs." };

    public JsonOption(Command command) => command.Options.Add(_option);

    public bool IsSet(ParseResult parsed) => parsed.GetValue(_option);
}
