using System.CommandLine;
using RenderFarm.Cli.Commands;

namespace RenderFarm.Cli;

/// <summary>The command line is wrong, as opposed to the job.</summary>
internal sealed class UsageException(string message) : Exception(message);

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>Runs one command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Tool
{
    public static RootCommand Commands(Terminal terminal, CancellationToken interrupt)
    {
        var root = new RootCommand("Renders procedural textures, stylised pictures and animation, at any size.")
        {
            RenderCommand.Create(terminal, interrupt),
            PlanCommand.Create(terminal, interrupt),
            OpsCommand.Create(terminal),
            PresetsCommand.Create(terminal),
            SchemaCommand.Create(terminal),
            CoordinatorCommand.Create(terminal, interrupt),
            WorkerCommand.Create(terminal, interrupt),
            SubmitCommand.Create(terminal, interrupt),
        };
        new FarmCommands(terminal, interrupt).Create().ToList().ForEach(root.Subcommands.Add);
        return root;
    }

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken interrupt)
    {
        // An argument that starts with @ is a name or a value here, not a file of more arguments.
        var parsed = Commands(terminal, interrupt).Parse(
            arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            // What follows a misspelt option may be a secret, so only its name is repeated.
            terminal.WriteError(parsed.UnmatchedTokens is [var unknown, ..]
                ? $"'{unknown.Split('=')[0]}' is not a command, option or argument here"
                : parsed.Errors[0].Message);
            terminal.Error.WriteLine("Add --help to see the commands and their options.");
            return ExitCode.BadInput;
        }

        try
        {
            var invocation = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            var code = await parsed.InvokeAsync(invocation, CancellationToken.None);
            return arguments is [] ? ExitCode.BadInput : code;
        }
        catch (BadJobException refusal)
        {
            refusal.Errors.ToList().ForEach(error => terminal.WriteError(error.ToString()));
            return ExitCode.BadInput;
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            terminal.Error.WriteLine("Interrupted.");
            return ExitCode.Interrupted;
        }
        catch (Exception fault)
        {
            terminal.WriteError(fault.Message);
            return fault is UsageException ? ExitCode.BadInput : ExitCode.Failed;
        }
    }
}
