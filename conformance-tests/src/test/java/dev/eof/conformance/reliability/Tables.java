package dev.eof.conformance.reliability;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.access.adaptor.Write;
import dev.eof.api.internal.SystemTables;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import java.time.Instant;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.IntStream;

/** A bank's tables as its adaptors see them, so that looking at them starts no recovery. */
final class Tables implements AutoCloseable {
    private final ModelGroup system = ModelGroup.parse(SystemTables.MODEL);
    private final ModelGroup models;
    private final List<Adaptor> adaptors;

    Tables(Bank bank) {
        this.models = bank.models();
        this.adaptors = bank.places().stream()
                .map(place -> open(bank.connection(place)))
                .toList();
    }

    static Adaptor open(ConnectionSettings settings) {
        return ServiceLoader.load(AdaptorProvider.class).stream()
                .map(ServiceLoader.Provider::get)
                .filter(provider -> provider.urlPrefixes().stream().anyMatch(settings.url()::startsWith))
                .findFirst()
                .orElseThrow()
                .open(settings);
    }

    Adaptor adaptor(int place) {
        return adaptors.get(place);
    }

    /** For each store, whether it has the receipt. */
    List<Boolean> have(String receipt) {
        return IntStream.range(0, adaptors.size())
                .mapToObj(place -> ids(place, models.entity("Receipt" + place)).contains(receipt))
                .toList();
    }

    /** How many visits each store has. */
    List<Long> visits() {
        return IntStream.range(0, adaptors.size())
                .mapToObj(place ->
                        (long) ids(place, models.entity("Visit" + place)).size())
                .toList();
    }

    long total() {
        long total = 0;
        for (int place = 0; place < adaptors.size(); place++) {
            Entity account = models.entity("Account" + place);
            total += column(place, account, account.attribute("balance")).stream()
                    .mapToLong(Long.class::cast)
                    .sum();
        }
        return total;
    }

    /** The IDs in all journals, once for each part. */
    List<Object> entries() {
        return everywhere(SystemTables.JOURNAL);
    }

    List<Object> markers() {
        return everywhere(SystemTables.MARKER).stream()
                .filter(id -> !id.equals("shared"))
                .toList();
    }

    void addEntry(int place, String id, int format, String changes) {
        Entity journal = system.entity(SystemTables.JOURNAL);
        Object[] row = {id, 0, format, Instant.parse("2026-01-01T00:00:00Z"), changes};
        try (AdaptorChannel channel = adaptor(place).openChannel()) {
            channel.begin();
            channel.write(Write.insert(journal.table(), journal.attributes(), List.<Object[]>of(row)));
            channel.commit();
        }
    }

    private List<Object> everywhere(String table) {
        return IntStream.range(0, adaptors.size())
                .boxed()
                .flatMap(place -> ids(place, system.entity(table)).stream())
                .toList();
    }

    private List<Object> ids(int place, Entity entity) {
        return column(place, entity, entity.primaryKey().get(0));
    }

    private List<Object> column(int place, Entity entity, Attribute attribute) {
        try (AdaptorChannel channel = adaptor(place).openChannel()) {
            return channel.select(Query.of(entity.table(), List.of(attribute), Condition.always()))
                    .map(row -> row[0])
                    .toList();
        }
    }

    @Override
    public void close() {
        adaptors.forEach(Adaptor::close);
    }
}
