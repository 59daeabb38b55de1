package dev.eof.adaptor.mongodb.migration;

import static java.util.Objects.requireNonNull;

import com.mongodb.MongoNamespace;
import dev.eof.access.adaptor.ExistingTable;
import dev.eof.access.adaptor.MigrationStep;
import dev.eof.access.adaptor.Migrator;
import dev.eof.access.adaptor.SchemaChange;
import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.filter.ShellText;
import dev.eof.adaptor.mongodb.filter.ShellValues;
import dev.eof.adaptor.mongodb.schema.SchemaBuilder;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.adaptor.mongodb.server.Deployment;
import dev.eof.adaptor.mongodb.server.Requests;
import dev.eof.api.model.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Migrates one MongoDB database. */
public final class MongoMigrator implements Migrator {
    private final MigrationSession session;
    private final Map<String, ExistingCollection> found = new HashMap<>();

    public MongoMigrator(Deployment deployment, Requests requests) {
        this.session = new MigrationSession(deployment, requests);
    }

    @Override
    public void lock(String name) {
        session.lock(name);
    }

    @Override
    public Optional<ExistingTable> find(TableDefinition definition) {
        Table table = definition.table();
        Map<String, CollectionInfo> collections = new LinkedHashMap<>();
        for (String name : Stream.concat(Stream.of(table.name()), table.formerNames().stream())
                .toList()) {
            // An account that may not list collections is told that each exists, with no index.
            session.read(
                            table,
                            () -> Optional.ofNullable(
                                    session.deployment.catalog().refresh(name)))
                    .filter(info -> name.equals(table.name())
                            || info.kind() != CollectionInfo.Kind.PLAIN
                            || !info.indexes().isEmpty())
                    .ifPresent(info -> collections.put(name, info));
        }
        found.remove(table.name());
        return collections.values().stream().findFirst().map(info -> {
            ExistingCollection collection =
                    new ExistingCollection(session, definition, List.copyOf(collections.keySet()), info);
            found.put(table.name(), collection);
            return collection;
        });
    }

    @Override
    public List<MigrationStep> stepsFor(List<SchemaChange> changes) {
        Views views = new Views(session);
        List<MigrationStep> steps = new ArrayList<>();
        Map<ExistingCollection, List<SchemaChange>> byCollection = new LinkedHashMap<>();
        for (SchemaChange change : changes) {
            if (change instanceof SchemaChange.CreateTable) {
                steps.add(create(change));
                continue;
            }
            ExistingCollection collection =
                    requireNonNull(found.get(change.table().table().name()));
            new Obstacles(collection, views).check(change);
            if (change instanceof SchemaChange.RenameTable rename) {
                steps.add(rename(rename, views));
            }
            byCollection
                    .computeIfAbsent(collection, unused -> new ArrayList<>())
                    .add(change);
        }
        byCollection.forEach((collection, its) -> steps.addAll(new CollectionPlan(session, collection).stepsFor(its)));
        return steps;
    }

    private MigrationStep create(SchemaChange change) {
        TableDefinition definition = change.table();
        definition.columns().forEach(FieldPaths::steps);
        SchemaBuilder builder = new SchemaBuilder(session.deployment, definition);
        return new MigrationStep(
                change.description(),
                SchemaBuilder.script(definition).stream()
                        .map(line -> line + ";")
                        .toList(),
                progress -> session.alter(definition.table(), () -> {
                    builder.create();
                    builder.complete();
                }));
    }

    /** The views go first, since nothing would show a later migration that they are left to do. */
    private MigrationStep rename(SchemaChange.RenameTable change, Views views) {
        Table table = change.table().table();
        List<Action> actions = new ArrayList<>(views.redirect(table, change.formerName()));
        MongoNamespace target = new MongoNamespace(session.database.getName(), table.name());
        actions.add(Action.of(
                ShellValues.collection(change.formerName()) + ".renameCollection(" + ShellText.quoted(table.name())
                        + ");",
                () -> session.alter(
                        table, () -> session.collection(change.formerName()).renameCollection(target))));
        return Action.step(change.description(), actions);
    }

    @Override
    public String commentMark() {
        return "//";
    }

    @Override
    public void close() {
        session.close();
    }
}
