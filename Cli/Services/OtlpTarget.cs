namespace RenderFarm.Cli.Services;

/// <summary>Where one signal is exported, as OpenTelemetry's standard variables say.</summary>
/// <param name="OwnEndpoint">The signal's own address, which is used as it stands; null for the shared one.</param>
/// <param name="Settings">The exporter's other settings under their shared names, with the signal's own winning.</param>
internal sealed record OtlpTarget(Uri? OwnEndpoint, IReadOnlyDictionary<string, string?> Settings)
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";

    /// <summary>
    /// Null unless export is asked for. The SDK would take a malformed setting for its default, and send to an address
    /// that nobody named, so that is refused here.
    /// </summary>
    /// <param name="signal">TRACES or METRICS.</param>
    public static OtlpTarget? Read(string signal, Func<string, string?> variable)
    {
        string? Value(string name) => variable(name)?.Trim() is { Length: > 0 } text ? text : null;
        string NameOf(string setting) => Value($"{Prefix}{signal}_{setting}") is null
            ? Prefix + setting
            : $"{Prefix}{signal}_{setting}";

        var exporter = Value($"OTEL_{signal}_EXPORTER")?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        var endpoint = Value(NameOf("ENDPOINT"));
        var isWanted = exporter?.Contains("otlp") ?? endpoint is not null;
        if (!isWanted || (bool.TryParse(Value("OTEL_SDK_DISABLED"), out var isDisabled) && isDisabled))
        {
            return null;
        }

        Uri? address = null;
        if (endpoint is not null
            && !(Uri.TryCreate(endpoint, UriKind.Absolute, out address) && address.Scheme is "http" or "https"))
        {
            throw new UsageException($"{NameOf("ENDPOINT")} must be an http or https URL");
        }

        var settings = ((string[])["HEADERS", "TIMEOUT", "COMPRESSION"])
            .ToDictionary(setting => Prefix + setting, setting => Value(NameOf(setting)));
        var protocol = settings[Prefix + "PROTOCOL"] = Value(NameOf("PROTOCOL"))?.ToLowerInvariant();
        return protocol is null or "grpc" or "http/protobuf"
            ? new OtlpTarget(NameOf("ENDPOINT") == Prefix + "ENDPOINT" ? null : address, settings)
            : throw new UsageException($"{NameOf("PROTOCOL")} must be grpc or http/protobuf");
    }
}
