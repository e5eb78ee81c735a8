using System.CommandLine;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Cli.Commands;

/// <summary>An option that may be a variable instead: <c>--broker</c> is <c>RENDERFARM_BROKER</c>.</summary>
internal sealed class Setting
{
    private readonly Option<string> _option;
    private readonly Terminal _terminal;
    private readonly string _variable;

    public Setting(Command command, Terminal terminal, string name, string valueName, string description)
    {
        _variable = $"RENDERFARM_{name.ToUpperInvariant().Replace('-', '_')}";
        _option = TextOption.Create($"--{name}", valueName, $"{description} [{_variable}]");
        _terminal = terminal;
        command.Options.Add(_option);
    }

    public static Setting Token(Command command, Terminal terminal) =>
        new(command, terminal, "token", "T", "The farm's token.");

    public static Setting Store(Command command, Terminal terminal) =>
        new(command, terminal, "store", "STORE", "A folder that the farm shares, or s3://bucket/prefix.");

    public string? Read(ParseResult parsed) =>
        (parsed.GetValue(_option) ?? _terminal.Variable(_variable))?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>Whether it is on the command line, and not just in the environment.</summary>
    public bool IsGiven(ParseResult parsed) => parsed.GetValue(_option) is not null;

    public string Require(ParseResult parsed) =>
        Read(parsed) ?? throw new UsageException(
            IsGiven(parsed) ? $"{_option.Name} is empty" : $"{_option.Name} or {_variable} is needed");

    public string? ReadFolder(ParseResult parsed) =>
        Read(parsed) is { } path ? Path.GetFullPath(path, _terminal.WorkingFolder) : null;

    public string? ReadChoice(ParseResult parsed, params string[] choices) => Read(parsed) is { } text
        ? Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException($"{_option.Name} must be one of {string.Join(", ", choices)}, not '{text}'")
        : null;

    /// <summary>A time such as 90s, 30m, 12h or 7d.</summary>
    public TimeSpan? ReadDuration(ParseResult parsed) => ReadAmount(
        parsed, "a time such as 90s, 30m, 12h or 7d", ("s", 1), ("m", 60), ("h", 3600), ("d", 86400)) is { } seconds
        ? TimeSpan.FromSeconds(Math.Min(seconds, 100 * 365 * 86400.0))
        : null;

    /// <summary>A size such as 512M or 4G.</summary>
    public long? ReadBytes(ParseResult parsed) => (long?)ReadAmount(
        parsed, "a size such as 512M or 4G", ("M", 1 << 20), ("MiB", 1 << 20), ("G", 1 << 30), ("GiB", 1 << 30));

    /// <summary>A size, or 0 for none.</summary>
    public long? ReadBytesOrNone(ParseResult parsed) => Read(parsed) == "0" ? 0 : ReadBytes(parsed);

    public IFarmStore OpenStore(ParseResult parsed, string? fallback = null)
    {
        var location = fallback is null ? Require(parsed) : Read(parsed) ?? fallback;
        try
        {
            return FarmStores.Open(
                location.Contains("://") ? location : Path.GetFullPath(location, _terminal.WorkingFolder));
        }
        catch (Exception fault) when (fault is IOException or ArgumentException)
        {
            throw new UsageException($"{_option.Name}: {fault.Message}");
        }
    }

    private double? ReadAmount(ParseResult parsed, string expected, params (string Suffix, int Size)[] units)
    {
        if (Read(parsed) is not { } text)
        {
            return null;
        }

        var (suffix, size) = Array.Find(units, unit => text.EndsWith(unit.Suffix, StringComparison.OrdinalIgnoreCase));
        return size > 0 && double.TryParse(
            text[..^suffix.Length], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var count)
            && count > 0 && double.IsFinite(count)
            ? count * size
            : throw new UsageException($"{_option.Name} must be {expected}, not '{text}'");
    }
}
