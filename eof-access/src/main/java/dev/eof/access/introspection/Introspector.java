package dev.eof.access.introspection;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorProvider;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.store.Adaptors;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.ModelGroup;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Makes a model from a store, which it only reads. Immutable: each option gives a new introspector. */
public final class Introspector {
    private final String modelName;
    private final ConnectionSettings connection;
    private final List<String> links;
    private final ModelGroup others;
    private final boolean embedsArrays;
    private final List<String> embedded;

    private Introspector(
            String modelName,
            ConnectionSettings connection,
            List<String> links,
            ModelGroup others,
            boolean embedsArrays,
            List<String> embedded) {
        this.modelName = modelName;
        this.connection = connection;
        this.links = links;
        this.others = others;
        this.embedsArrays = embedsArrays;
        this.embedded = embedded;
    }

    /** An introspector for a model of this name. */
    public static Introspector of(String modelName, ConnectionSettings connection) {
        return new Introspector(modelName, connection, List.of(), ModelGroup.of(List.of()), false, List.of());
    }

    /**
     * Adds a relationship and its inverse.
     *
     * @param link {@code Order.customerId=Customer}; or {@code Order.region,number=Customer.region,code} for several
     *     attributes, or for others than the primary key. One that starts inside a field, as
     *     {@code orders.lines.productId=Product} does, {@linkplain #embed embeds} that field.
     */
    public Introspector link(String link) {
        return new Introspector(modelName, connection, plus(links, link), others, embedsArrays, embedded);
    }

    /**
     * Makes an embedded entity of every array of documents, nested ones too, and of each single document that holds
     * one. Otherwise they are attributes of the types {@code list} and {@code embedded}.
     */
    public Introspector embedArrays() {
        return new Introspector(modelName, connection, links, others, true, embedded);
    }

    /**
     * Makes an embedded entity of one field, which holds a document or an array of them, and of the fields around it.
     *
     * @param path {@code orders.address} or {@code orders.lines.discounts}, in the store's names or the model's
     */
    public Introspector embed(String path) {
        return new Introspector(modelName, connection, links, others, embedsArrays, plus(embedded, path));
    }

    private static List<String> plus(List<String> some, String another) {
        return Stream.concat(some.stream(), Stream.of(another)).toList();
    }

    /** Names the models that links may lead to or from. Their files need no change. */
    public Introspector beside(ModelGroup models) {
        return new Introspector(modelName, connection, links, models, embedsArrays, embedded);
    }

    /**
     * Reads the store.
     *
     * @param tables the tables, collections or files to model; none for all
     * @throws dev.eof.api.StoreException if the store cannot be read, is empty, or has a file that is ambiguous
     * @throws dev.eof.api.QueryException if one of the tables is not there
     * @throws dev.eof.api.ModelException if a link, a path to embed or a setting is wrong
     */
    public Introspection introspect(String... tables) {
        return read(adaptor -> new TableChoice(List.of(tables)).describe(adaptor, connection));
    }

    /** Introspects one table, together with all that a chain of the store's foreign keys connects to it. */
    public Introspection introspectAround(String table) {
        return read(adaptor -> {
            List<TableDescription> found = new TableChoice(List.of(table)).describe(adaptor, connection);
            return found.get(0).basis() == TableDescription.Basis.CATALOG
                    ? connected(found, new TableChoice(List.of()).describe(adaptor, connection))
                    : found;
        });
    }

    private Introspection read(Function<Adaptor, List<TableDescription>> describe) {
        AdaptorProvider provider = new Adaptors().providerFor(connection.resolved());
        String url = connection.resolved().url();
        String located = provider.locate(connection.resolved());
        ConnectionSettings settings = located.equals(url) ? connection : connection.with("url", located);
        ModelBuilder builder = new ModelBuilder(modelName, settings, others);
        try (Adaptor adaptor = provider.open(settings.resolved())) {
            builder.addEntities(describe.apply(adaptor));
        }
        builder.embed(embedsArrays, embedded, links);
        return builder.build(links);
    }

    private static List<TableDescription> connected(List<TableDescription> start, List<TableDescription> all) {
        Set<TableDescription.Name> reached = new HashSet<>();
        start.forEach(table -> reached.add(table.name()));
        int before;
        do {
            before = reached.size();
            for (TableDescription table : all) {
                for (TableDescription.Reference reference : table.keys().foreign()) {
                    List<TableDescription.Name> ends = List.of(table.name(), reference.target());
                    reached.addAll(Collections.disjoint(reached, ends) ? List.of() : ends);
                }
            }
        } while (reached.size() > before);
        return all.stream().filter(table -> reached.contains(table.name())).toList();
    }
}
