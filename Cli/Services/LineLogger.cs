using Microsoft.Extensions.Logging;

namespace RenderFarm.Cli.Services;

/// <summary>
/// Logs one line an entry, with a fault's cause and not its stack. No text can break the line or hold a password.
/// </summary>
internal sealed class LineLogger(Terminal terminal) : ILoggerProvider, ILogger
{
    private readonly TextWriter _error = TextWriter.Synchronized(terminal.Error);

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        var level = logLevel switch { <= LogLevel.Information => "info", LogLevel.Warning => "warn", _ => "fail" };
        var cause = exception is null ? "" : $": {exception.GetBaseException().Message}";
        var text = Terminal.Printable(Terminal.WithoutPasswords(formatter(state, exception) + cause));
        _error.WriteLine($"{DateTime.UtcNow:u} {level} {text}");
    }

    public void Dispose()
    {
    }
}
