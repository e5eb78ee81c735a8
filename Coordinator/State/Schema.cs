namespace RenderFarm.Coordinator.State;

/// <summary>
/// The state's tables. Migration n takes a database from version n to n + 1 in one transaction. A released migration
/// is never edited; add another. Times are Unix milliseconds.
/// </summary>
internal static class Schema
{
    public static IReadOnlyList<string> Migrations { get; } =
    [
        """
        CREATE TABLE farm (id TEXT NOT NULL);
        INSERT INTO farm VALUES (lower(hex(randomblob(16))));

        CREATE TABLE jobs (
            number INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            name TEXT,
            state TEXT NOT NULL,
            priority INTEGER NOT NULL,
            width INTEGER NOT NULL DEFAULT 0,
            height INTEGER NOT NULL DEFAULT 0,
            frame_count INTEGER NOT NULL DEFAULT 1,
            -- Separated by spaces.
            operations TEXT NOT NULL DEFAULT '',
            submission_id TEXT,
            -- The submission's id with the way that it came, so that queue and HTTP ids do not meet.
            submission_key TEXT UNIQUE,
            trace_parent TEXT,
            submitted_at INTEGER NOT NULL,
            started_at INTEGER,
            finished_at INTEGER,
            tasks_done INTEGER NOT NULL DEFAULT 0,
            tasks_reused INTEGER NOT NULL DEFAULT 0,
            tasks_total INTEGER NOT NULL,
            -- The numbers of the files that are whole, as the edges of runs.
            finished_files TEXT NOT NULL DEFAULT '',
            output_count INTEGER NOT NULL DEFAULT 0,
            output_bytes INTEGER NOT NULL DEFAULT 0,
            is_at_fault INTEGER NOT NULL DEFAULT 0,
            errors TEXT NOT NULL DEFAULT '[]');
        CREATE INDEX jobs_by_state ON jobs (state, number);
        CREATE INDEX jobs_by_turn ON jobs (priority DESC, number) WHERE state IN ('Queued', 'Running');
        CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

        CREATE TABLE documents (job TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE, content BLOB NOT NULL);

        -- A row for each job that has yet to complete before another may start.
        CREATE TABLE waits (
            job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
            awaited TEXT NOT NULL,
            PRIMARY KEY (job, awaited)) WITHOUT ROWID;
        CREATE INDEX waits_by_awaited ON waits (awaited);

        -- A row for each folder of blobs that a job holds, with its finished parts as the edges of runs.
        CREATE TABLE passes (
            job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
            folder TEXT NOT NULL,
            done TEXT NOT NULL,
            seconds REAL NOT NULL,
            bytes INTEGER NOT NULL,
            PRIMARY KEY (job, folder)) WITHOUT ROWID;

        -- A row for each whole pass that is kept for later jobs, with what it took to compute.
        CREATE TABLE cache (
            folder TEXT PRIMARY KEY,
            seconds REAL NOT NULL,
            bytes INTEGER NOT NULL,
            used_at INTEGER NOT NULL) WITHOUT ROWID;

        CREATE TABLE outputs (
            number INTEGER PRIMARY KEY,
            job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
            path TEXT NOT NULL,
            key TEXT NOT NULL,
            bytes INTEGER NOT NULL,
            sha256 TEXT NOT NULL,
            frame INTEGER NOT NULL,
            UNIQUE (job, path));
        CREATE INDEX outputs_in_order ON outputs (job, number);
        CREATE INDEX outputs_by_frame ON outputs (job, frame);

        -- Counting at each look would be slow for a job of many files. A file that is written again replaces its row.
        CREATE TRIGGER count_outputs BEFORE INSERT ON outputs BEGIN
            UPDATE jobs SET (output_count, output_bytes) = (
                SELECT output_count + 1 - count(*), output_bytes + new.bytes - coalesce(sum(bytes), 0)
                FROM outputs WHERE job = new.job AND path = new.path)
            WHERE id = new.job;
        END;

        -- What a job's page shows of its work, as JSON.
        CREATE TABLE activities (job TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE, content TEXT NOT NULL);

        -- The workers that an operator has taken out of service.
        CREATE TABLE drained_workers (id TEXT PRIMARY KEY) WITHOUT ROWID;

        -- The queues that are told how a job ends.
        CREATE TABLE reply_routes (
            job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
            queue TEXT NOT NULL,
            correlation_id TEXT NOT NULL,
            PRIMARY KEY (job, queue, correlation_id)) WITHOUT ROWID;

        -- Replies and events that are owed, until the broker confirms them.
        CREATE TABLE outbox (
            number INTEGER PRIMARY KEY AUTOINCREMENT,
            job TEXT NOT NULL,
            kind TEXT NOT NULL,
            queue TEXT,
            correlation_id TEXT,
            body TEXT NOT NULL);

        -- Folders of the store that are to be deleted.
        CREATE TABLE cleanups (folder TEXT PRIMARY KEY, not_before INTEGER NOT NULL) WITHOUT ROWID
        """,
    ];
}
