using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace RenderFarm.Coordinator.State;

/// <summary>
/// The one writer of a state folder's SQLite database. Writes gather in a transaction until <see cref="Commit"/>. Other
/// threads read what has been committed through <see cref="Read"/>.
/// </summary>
internal sealed class StateDatabase : IDisposable
{
    private readonly ConcurrentStack<Sql> _readers = new();
    private readonly FileStream _lock;
    private readonly string _path;
    private bool _isInTransaction;
    private bool _isSynchronous = true;

    /// <exception cref="IOException">The state is in use, unreadable, or from a newer version.</exception>
    public StateDatabase(string folder, string name, IReadOnlyList<string>? migrations = null)
    {
        _path = Path.Combine(Directory.CreateDirectory(folder).FullName, name);
        _lock = Lock(folder);
        try
        {
            migrations ??= Schema.Migrations;
            if (File.Exists($"{_path}-wal") && File.Exists(_path))
            {
                // A writer would fold the log of a killed process into the database, even on its way to refusing it.
                using var reader = new Sql(_path, SqliteOpenMode.ReadOnly);
                CheckVersion(reader, migrations);
            }

            Sql = new Sql(_path, SqliteOpenMode.ReadWriteCreate);
            Migrate(migrations);
        }
        catch (Exception fault) when (fault is SqliteException or IOException)
        {
            Dispose();
            throw new IOException($"cannot use the state in '{folder}': {fault.Message}", fault);
        }
    }

    /// <summary>Sees what is not yet committed. Call <see cref="Begin"/> before writing.</summary>
    public Sql Sql { get; }

    /// <summary>Runs a query on any thread. Clients poll, so connections and their statements are kept.</summary>
    public T Read<T>(Func<Sql, T> query)
    {
        Debug.Assert(
            typeof(T).Name != typeof(IEnumerable<>).Name, "Rows must be read before another thread gets the connection.");
        var sql = _readers.TryPop(out var idle) ? idle : new Sql(_path, SqliteOpenMode.ReadOnly);
        try
        {
            return query(sql);
        }
        finally
        {
            _readers.Push(sql);
        }
    }

    /// <param name="mustSurvivePowerCut">False for progress, which can be done again and is not worth a flush.</param>
    public Sql Begin(bool mustSurvivePowerCut = true)
    {
        if (_isInTransaction && (_isSynchronous || !mustSurvivePowerCut))
        {
            return Sql;
        }

        Commit();
        if (_isSynchronous != mustSurvivePowerCut)
        {
            _isSynchronous = mustSurvivePowerCut;
            Sql.RunScript(_isSynchronous ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
        }

        Sql.Run("BEGIN IMMEDIATE");
        _isInTransaction = true;
        return Sql;
    }

    public void Commit()
    {
        if (_isInTransaction)
        {
            _isInTransaction = false;
            Sql.Run("COMMIT");
        }
    }

    /// <summary>Rolls back whatever is not committed.</summary>
    public void Dispose()
    {
        // The writer closes last, and so folds the log into the database.
        while (_readers.TryPop(out var reader))
        {
            reader.Dispose();
        }

        Sql?.Dispose();
        _lock.Dispose();
    }

    /// <summary>The system releases the lock however the process ends.</summary>
    private static FileStream Lock(string folder)
    {
        try
        {
            return new FileStream(Path.Combine(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (fault.Message.Contains("another process", StringComparison.Ordinal))
        {
            throw new IOException($"the state in '{folder}' is in use by another coordinator or render", fault);
        }
    }

    private static int CheckVersion(Sql sql, IReadOnlyList<string> migrations)
    {
        var version = (int)sql.Number("PRAGMA user_version");
        return version <= migrations.Count
            ? version
            : throw new IOException($"it has version {version}, and this RenderFarm reads up to {migrations.Count}");
    }

    private void Migrate(IReadOnlyList<string> migrations)
    {
        var version = CheckVersion(Sql, migrations);
        Sql.RunScript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON");
        for (; version < migrations.Count; version++)
        {
            Begin().RunScript($"{migrations[version]}; PRAGMA user_version = {version + 1}");
            Commit();
        }
    }
}
