package dev.eof.adaptor.mongodb.query;

import dev.eof.access.support.CursorBatches;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.Sorts;
import dev.eof.adaptor.mongodb.server.ChannelSession;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bson.BsonDocument;
import org.jspecify.annotations.Nullable;

/** Selects, locks and counts the documents of a query on one channel. */
public final class DocumentSelector {
    private static final int KEYS_PER_LOCK = 5000;

    private final ChannelSession session;

    public DocumentSelector(ChannelSession session) {
        this.session = session;
    }

    /** The server sorts and pages, unless a sorted field mixes forms that it would put in the wrong order. */
    public Cursor<@Nullable Object[]> select(Query query) {
        if (query.limit() == 0) {
            return () -> null;
        }
        if (query.locks()) {
            lock(query);
        }
        CollectionCalls calls = session.callsOn(query.table());
        BsonDocument filter = Filters.of(query.condition());
        if (!sortsMixedForms(calls, filter, query)) {
            return find(calls, filter, query);
        }
        List<Attribute> columns = Stream.concat(
                        query.columns().stream(), query.orders().stream().map(Order::attribute))
                .distinct()
                .toList();
        Cursor<@Nullable Object[]> rows = find(calls, filter, Query.of(query.table(), columns, query.condition()));
        return query.withCondition(Condition.always()).evaluate(rows, columns);
    }

    public long count(Query query) {
        if (query.limit() == 0) {
            return 0;
        }
        CollectionCalls calls = session.callsOn(query.table());
        BsonDocument filter = Filters.of(query.condition());
        return session.run(query.table(), () -> calls.count(filter, query.offset(), query.limit()));
    }

    private Cursor<@Nullable Object[]> find(CollectionCalls calls, BsonDocument filter, Query query) {
        RowCodec codec = new RowCodec(query.table(), query.columns());
        return session.open(query.table(), () -> calls.find(filter, query)).map(codec::row);
    }

    /** Whether the matching documents hold a sorted field in several forms. One look settles it where all have the usual form. */
    private boolean sortsMixedForms(CollectionCalls calls, BsonDocument filter, Query query) {
        List<BsonDocument> unusual = Sorts.unusualForms(query.orders());
        if (unusual.isEmpty()) {
            return false;
        }
        Predicate<BsonDocument> occurs = form -> calls.anyMatch(Filters.all(List.of(filter, form)));
        Predicate<Order> isMixed =
                order -> Sorts.forms(order).stream().filter(occurs).count() > 1;
        return session.run(
                query.table(),
                () -> occurs.test(Filters.any(unusual))
                        && query.orders().stream().anyMatch(isMixed));
    }

    /** The transaction reads from one snapshot, and writing to a document that has changed since then aborts it. */
    private void lock(Query query) {
        Table table = query.table();
        if (!session.isInTransaction()) {
            throw new UnsupportedByStoreException("MongoDB can lock documents of " + table
                    + " only in a transaction, which needs a replica set or a sharded cluster.");
        }
        CollectionCalls calls = session.callsOn(table);
        List<Condition> parts = query.isPaged() ? keysOfPage(query) : List.of(query.condition());
        for (Condition part : parts) {
            BsonDocument filter = Filters.of(part);
            session.run(table, () -> calls.lock(filter));
        }
    }

    /** An update takes no offset or limit, so a page is locked by its keys. */
    private List<Condition> keysOfPage(Query query) {
        List<Attribute> key = query.table().primaryKey();
        List<Condition> parts = new ArrayList<>();
        try (Cursor<Tuple> keys =
                select(query.withColumns(key).withLocks(false)).map(Tuple::of)) {
            CursorBatches.forEach(keys, KEYS_PER_LOCK, some -> parts.add(new Condition.In(key, new HashSet<>(some))));
        }
        return parts;
    }
}
