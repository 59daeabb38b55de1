package dev.eof.adaptor.jdbc.migration;

import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.database.SqlDatabase;
import dev.eof.adaptor.jdbc.dialect.Dialect;
import dev.eof.api.StoreException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;

/** Migrates one SQL database. One thread uses it. */
public final class SqlMigrator implements Migrator {
    private final Dialect dialect;
    private final MigrationSession sessions;
    private final Map<String, FoundTable> found = new LinkedHashMap<>();

    public SqlMigrator(SqlDatabase database) {
        this.dialect = database.dialect();
        this.sessions = new MigrationSession(database);
    }

    @Override
    public void lock(String name) {
        sessions.lock(name);
    }

    @Override
    public Optional<ExistingTable> find(TableDefinition table) {
        String name = table.table().qualifiedName();
        found.remove(name);
        Optional<FoundTable> existing =
                sessions.call("look up " + name, session -> FoundTable.find(dialect, sessions, session, table));
        existing.ifPresent(each -> found.put(name, each));
        return existing.map(ExistingTable.class::cast);
    }

    @Override
    public List<MigrationStep> stepsFor(List<SchemaChange> changes) {
        DataChecks checks = new DataChecks(dialect, sessions);
        List<MigrationPlanner.Step> plan;
        try {
            plan = sessions.call(
                    "plan the migration",
                    session -> new MigrationPlanner(dialect, session, found, checks).plan(changes));
        } catch (IndexOutOfBoundsException | NoSuchElementException e) {
            // Something that the catalog showed a moment ago is gone.
            throw new StoreException("Cannot plan the migration: the schema changed meanwhile. Try again.", e);
        }
        checks.run();
        return plan.stream()
                .map(step -> new MigrationStep(
                        step.script().description(),
                        step.script().statements(),
                        progress -> sessions.run(step.script(), step.isDone())))
                .toList();
    }

    @Override
    public void close() {
        sessions.close();
    }
}
