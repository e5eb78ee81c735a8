using System.CommandLine;

namespace RenderFarm.Cli;

/// <summary>An option whose value is taken as typed, for its reader to check in its own words.</summary>
internal static class TextOption
{
    public static Option<string> Create(string name, string valueName, string description, params string[] aliases) =>
        new(name, aliases) { HelpName = valueName, Description = description };
}
