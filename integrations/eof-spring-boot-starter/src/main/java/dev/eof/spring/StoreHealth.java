package dev.eof.spring;

import dev.eof.api.model.Model;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Query;
import dev.eof.control.ObjectStoreCoordinator;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.health.contributor.CompositeHealthContributor;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Tells whether a store answers, by reading one key of one of its tables. */
record StoreHealth(ObjectStoreCoordinator coordinator, Model model) implements HealthIndicator {
    /** One indicator for each store, under the names of its models. */
    static HealthContributor ofAll(ObjectStoreCoordinator coordinator, StoreNames names) {
        Map<String, HealthIndicator> indicators = new TreeMap<>();
        names.of(coordinator)
                .forEach((name, model) -> indicators.put(name.replace('/', '-'), new StoreHealth(coordinator, model)));
        return CompositeHealthContributor.fromMap(indicators);
    }

    @Override
    public Health health() {
        Table table = model.storedEntities().stream()
                .flatMap(entity -> entity.concreteEntities().stream())
                .findFirst()
                .orElseThrow()
                .table();
        try {
            coordinator
                    .storeForModel(model.name())
                    .select(
                            Query.of(table, table.primaryKey(), Condition.always())
                                    .withPage(0, 1),
                            null)
                    .toList();
            return Health.up().build();
        } catch (RuntimeException e) {
            // The message of a borrowed connection is its driver's, and may show more than a health check should.
            System.getLogger("dev.eof.spring")
                    .log(System.Logger.Level.WARNING, "The store of " + model.name() + " is down. " + e.getMessage());
            return Health.down().withDetail("error", e.getClass().getName()).build();
        }
    }
}
