using System.CommandLine;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Cli.Commands;

internal static class SchemaCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("schema", "Prints the JSON Schema of a job, for editors and validators.");
        command.SetAction(_ => terminal.WriteJson(JobSchema.Of(terminal.Catalogue)));
        return command;
    }
}
