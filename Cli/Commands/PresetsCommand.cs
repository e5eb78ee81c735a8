using System.CommandLine;
using RenderFarm.Algorithms.Parameters;
using RenderFarm.Coordinator.Presets;

namespace RenderFarm.Cli.Commands;

internal static class PresetsCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME") { Description = "One preset.", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("presets", "Lists the presets, or prints one as a job file to change.") { name };
        command.SetAction(parsed =>
        {
            var names = Preset.All.Select(preset => preset.Name).ToList();
            if (parsed.GetValue(name) is { } wanted)
            {
                terminal.Out.Write(Preset.Find(wanted)?.Text
                    ?? throw new UsageException($"'{wanted}' is not a preset{Spelling.Suggest(wanted, names)}"));
                return;
            }

            foreach (var preset in Preset.All)
            {
                terminal.Out.WriteLine($"{preset.Name.PadRight(names.Max(each => each.Length))}  {preset.Summary}");
            }
        });
        return command;
    }
}
