package dev.eof.access.store;

import dev.eof.api.StoreCommand;
import java.util.regex.Pattern;

/** What an application's command may do, as far as its words tell. */
enum CommandEffect {
    /** It reads, unless it calls a function that writes. */
    READS,
    WRITES,

    /** It changes the schema or maintains the database, which many databases refuse in a transaction or do not undo. */
    ADMINISTERS;

    private static final String START = "(?is)(?:\\s++|\\(|--[^\\n]*+|/\\*.*?\\*/){0,100}+";
    private static final Pattern QUERY = Pattern.compile(START + "(SELECT|VALUES|TABLE|SHOW|EXPLAIN|WITH)\\b");
    private static final Pattern CHANGE = Pattern.compile("(?i)\\b(?:INSERT|(?<!FOR )UPDATE|DELETE|MERGE|INTO)\\s");
    private static final Pattern TRUNCATION = Pattern.compile(START + "TRUNCATE\\b");
    private static final Pattern ADMINISTRATION = Pattern.compile(
            START
                    + "(?:CREATE|ALTER|DROP|RENAME|GRANT|REVOKE|VACUUM|ANALYZE|OPTIMIZE|REPAIR|COMMENT|REINDEX|PRAGMA|ATTACH|DETACH|CHECKPOINT|SHUTDOWN)\\b");

    /** Emptying a table counts as a change to the schema in the databases that do not undo such changes. */
    static CommandEffect of(StoreCommand command, boolean undoesSchemaChanges) {
        if (!(command instanceof StoreCommand.Sql sql)) {
            return command instanceof StoreCommand.Pipeline ? READS : WRITES;
        }
        if (ADMINISTRATION.matcher(sql.text()).lookingAt()
                || (!undoesSchemaChanges && TRUNCATION.matcher(sql.text()).lookingAt())) {
            return ADMINISTERS;
        }
        return QUERY.matcher(sql.text()).lookingAt()
                        && !CHANGE.matcher(sql.text()).find()
                ? READS
                : WRITES;
    }
}
