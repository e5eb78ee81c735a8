using System.CommandLine;
using System.Text.Json.Nodes;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Cli.Commands;

internal static class OpsCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME") { Description = "One operation.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("ops", "Lists the operations, or describes one.") { name };
        var json = new JsonOption(command);
        command.SetAction(parsed =>
        {
            var catalogue = terminal.Catalogue;
            var operation = parsed.GetValue(name) is { } wanted
                ? catalogue.Find(wanted)
                    ?? throw new UsageException($"'{wanted}' is not an operation{catalogue.Suggest(wanted)}")
                : null;
            if (json.IsSet(parsed))
            {
                terminal.WriteJson(operation is null
                    ? new JsonArray([.. catalogue.Operations.Select(JobSchema.Describe)])
                    : JobSchema.Describe(operation));
            }
            else
            {
                (operation is null ? List(catalogue) : Describe(operation)).ToList().ForEach(terminal.Out.WriteLine);
            }
        });
        return command;
    }

    private static IEnumerable<string> List(Catalogue catalogue)
    {
        var width = catalogue.Operations.Max(operation => operation.Name.Length);
        return catalogue.Operations.Select(operation => $"{operation.Name.PadRight(width)}  {operation.Summary}");
    }

    private static IEnumerable<string> Describe(Operation operation)
    {
        yield return $"{operation.Name}: {operation.Summary}";
        foreach (var parameter in operation.Parameters)
        {
            var fallback = parameter.IsRequired ? " (required)"
                : parameter.DefaultJson is { } value ? $" [{value.ToJsonString().Trim('"')}]" : "";
            yield return "";
            yield return $"  {parameter.Name}{fallback}: {parameter.Expected}";
            yield return $"      {parameter.Summary}";
        }
    }
}
