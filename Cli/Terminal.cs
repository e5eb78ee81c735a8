using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RenderFarm.Algorithms;
using RenderFarm.Algorithms.Jobs;

namespace RenderFarm.Cli;

/// <summary>
/// What a command takes from its process. Results go to <see cref="Out"/>, and all else to <see cref="Error"/>.
/// </summary>
internal sealed partial record Terminal(TextWriter Out, TextWriter Error, string WorkingFolder)
{
    public Func<Stream> OpenInput { get; init; } = () => Stream.Null;

    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Whether a person is watching <see cref="Error"/>, so that a line can be redrawn.</summary>
    public bool IsInteractive { get; init; }

    public Catalogue Catalogue { get; init; } = Catalogue.Standard;

    public static Terminal OfProcess() => new(Console.Out, Console.Error, Environment.CurrentDirectory)
    {
        OpenInput = Console.OpenStandardInput,
        Variable = Environment.GetEnvironmentVariable,
        IsInteractive = !Console.IsErrorRedirected,
    };

    public JobEnvironment JobEnvironment()
    {
        try
        {
            return new JobEnvironment(Catalogue, Limits.From(Variable));
        }
        catch (FormatException fault)
        {
            throw new UsageException(fault.Message);
        }
    }

    public void WriteJson(JsonNode json) => Out.WriteLine(json.ToJsonString(
        new JsonSerializerOptions { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }));

    /// <summary>Messages quote users' text, whose control characters must not reach the terminal.</summary>
    public void WriteError(string message) => Error.WriteLine($"error: {Printable(WithoutPasswords(message))}");

    public static string WithoutPasswords(string text) => UrlCredentials().Replace(text, "://");

    public static string Printable(string text) => text.Any(char.IsControl)
        ? string.Concat(text.Select(letter => char.IsControl(letter) ? $"\\u{(int)letter:x4}" : $"{letter}"))
        : text;

    [GeneratedRegex(@"://\S*@")]
    private static partial Regex UrlCredentials();
}
