using Microsoft.Data.Sqlite;

namespace RenderFarm.Coordinator.State;

/// <summary>One thread's connection. Statements are prepared once, and take their values as $1, $2 and so on.</summary>
internal sealed class Sql : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<string, SqliteCommand> _prepared = [];

    public Sql(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false };
        _connection = new SqliteConnection(settings.ToString());
        _connection.Open();

        // SQLite's own LIKE folds the case of ASCII only, and gives % and _ a meaning.
        _connection.CreateFunction(
            "has_text", (string? text, string part) => text?.Contains(part, StringComparison.OrdinalIgnoreCase) == true);
    }

    /// <summary>Returns the number of rows changed.</summary>
    public int Run(string statement, params ReadOnlySpan<object?> values) => Bind(statement, values).ExecuteNonQuery();

    /// <summary>Runs statements that act as they are prepared, such as pragmas, and so cannot be kept.</summary>
    public void RunScript(string statements)
    {
        using var command = new SqliteCommand(statements, _connection);
        command.ExecuteNonQuery();
    }

    /// <summary>The first column of the first row, or null.</summary>
    public object? Value(string query, params ReadOnlySpan<object?> values) =>
        Bind(query, values).ExecuteScalar() is not DBNull and var value ? value : null;

    public long Number(string query, params ReadOnlySpan<object?> values) => Value(query, values) as long? ?? 0;

    /// <summary>Reads rows as they are asked for. Finish with them before running the same query again.</summary>
    public IEnumerable<T> Rows<T>(string query, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using var rows = Bind(query, values).ExecuteReader();
        while (rows.Read())
        {
            yield return read(rows);
        }
    }

    public List<string> Texts(string query, params object?[] values) => [.. Rows(query, row => row.GetString(0), values)];

    public void Dispose()
    {
        foreach (var command in _prepared.Values)
        {
            command.Dispose();
        }

        _connection.Dispose();
    }

    private SqliteCommand Bind(string statement, ReadOnlySpan<object?> values)
    {
        if (!_prepared.TryGetValue(statement, out var command))
        {
            _prepared[statement] = command = new SqliteCommand(statement, _connection);
        }

        command.Parameters.Clear();
        for (var index = 0; index < values.Length; index++)
        {
            command.Parameters.AddWithValue($"${index + 1}", values[index] switch
            {
                null => DBNull.Value,
                DateTimeOffset time => time.ToUnixTimeMilliseconds(),
                Enum choice => choice.ToString(),
                var other => other,
            });
        }

        return command;
    }
}

internal static class RowReading
{
    public static string? TextOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : row.GetString(column);

    public static DateTimeOffset? TimeOrNull(this SqliteDataReader row, int column) =>
        row.IsDBNull(column) ? null : DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column));
}
