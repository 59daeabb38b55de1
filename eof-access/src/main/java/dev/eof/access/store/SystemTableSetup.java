package dev.eof.access.store;

import dev.eof.access.schema.TableDefinitions;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.model.Entity;
import dev.eof.api.model.KeyGenerator;
import dev.eof.api.model.ModelGroup;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Creates EOF's own tables in one store when they are first needed, and remembers which exist. Thread-safe. */
public final class SystemTableSetup {
    private final Exchange environment;
    private final OpenChannels channels;
    private final boolean hasTransactions;
    private final Set<String> ensured = ConcurrentHashMap.newKeySet();
    private volatile boolean allEnsured;

    SystemTableSetup(Exchange environment, OpenChannels channels, boolean hasTransactions) {
        this.environment = environment;
        this.channels = channels;
        this.hasTransactions = hasTransactions;
    }

    /** The tables that saves may need: the key counter, and the journal if there is more than one store. */
    public List<Entity> needed() {
        boolean counts = environment.models().stream()
                .flatMap(model -> model.storedEntities().stream())
                .anyMatch(entity ->
                        entity.keyGenerator() == KeyGenerator.AUTO || entity.keyGenerator() == KeyGenerator.COUNTER);
        boolean journals = hasTransactions
                && environment.modelGroup().storedModels().size()
                        > environment.models().size();
        return ModelGroup.parse(SystemTables.MODEL).entities().stream()
                .filter(entity -> entity.name().equals(SystemTables.COUNTER) ? counts : journals)
                .toList();
    }

    public boolean exists(Entity entity) {
        try (ObservedChannel channel = channels.open()) {
            return isEnsured(entity) || channel.hasTable(entity.table());
        }
    }

    /** Whether the table is known to exist, without asking the store. */
    boolean isEnsured(Entity entity) {
        return ensured.contains(entity.name());
    }

    /** Creates the table on a channel of its own, unless it can already be read. */
    public void ensure(Entity entity) {
        if (isEnsured(entity)) {
            return;
        }
        try (ObservedChannel channel = channels.open()) {
            if (!channel.hasTable(entity.table())) {
                channel.createTables(TableDefinitions.of(List.of(entity)));
            }
        }
        ensured.add(entity.name());
    }

    void ensureAllNeeded() {
        if (!allEnsured) {
            needed().forEach(this::ensure);
            allEnsured = true;
        }
    }
}
