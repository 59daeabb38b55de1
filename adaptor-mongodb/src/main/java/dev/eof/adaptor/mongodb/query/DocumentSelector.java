package dev.eof.adaptor.mongodb.query;

import com.mongodb.MongoCommandException;
import dev.eof.adaptor.mongodb.codec.RowCodec;
import dev.eof.adaptor.mongodb.filter.CollatedFilter;
import dev.eof.adaptor.mongodb.filter.Filters;
import dev.eof.adaptor.mongodb.filter.Sorts;
import dev.eof.adaptor.mongodb.filter.ValueWeights;
import dev.eof.adaptor.mongodb.server.ChannelSession;
import dev.eof.adaptor.mongodb.server.CollectionCalls;
import dev.eof.api.StoreException;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.spi.Aggregation;
import dev.eof.api.spi.Condition;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.Order;
import dev.eof.api.spi.Query;
import dev.eof.api.value.Tuple;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import org.bson.BsonDocument;
import org.bson.codecs.BsonDocumentCodec;
import org.jspecify.annotations.Nullable;

/** Selects, locks and counts the documents of a query on one channel. */
public final class DocumentSelector {
    private final ChannelSession session;

    public DocumentSelector(ChannelSession session) {
        this.session = session;
    }

    /** The server sorts and pages, unless it would put the forms or the text of a sorted field in the wrong order. */
    public Cursor<@Nullable Object[]> select(Query query) {
        if (query.limit() == 0) {
            return () -> null;
        }
        if (query.locks()) {
            lock(query);
        }
        CollectionCalls calls = session.callsOn(query.table());
        BsonDocument filter = Filters.of(query.condition());
        if (!comparesExactly(query.table(), filter, List.of())) {
            return finishHere(calls, query, Condition.always(), query.condition());
        }
        return comparesExactly(query.table(), filter, query.orders()) && !sortsMixedForms(calls, filter, query)
                ? find(calls, filter, query)
                : finishHere(calls, query, query.condition(), Condition.always());
    }

    /** Empty if the rows must be read to be counted. */
    public OptionalLong count(Query query) {
        if (query.limit() == 0) {
            return OptionalLong.of(0);
        }
        CollectionCalls calls = session.callsOn(query.table());
        BsonDocument filter = Filters.of(query.condition());
        return comparesExactly(query.table(), filter, List.of())
                ? OptionalLong.of(session.run(query.table(), () -> calls.count(filter, query.offset(), query.limit())))
                : OptionalLong.empty();
    }

    /** Declines a view with a collation of its own, which could put different texts into one group. */
    public Cursor<@Nullable Object[]> aggregate(Aggregation aggregation) {
        Table table = aggregation.table();
        if (session.info(table).imposesCollation()) {
            throw new UnsupportedByStoreException("The view " + table + " groups by a collation of its own.");
        }
        // A failure would abort a transaction, so only a pipeline outside one leaves its values untested.
        if (!session.isInTransaction()) {
            try {
                return groups(table, new GroupPipeline(aggregation, true));
            } catch (StoreException e) {
                if (!(e.getCause() instanceof MongoCommandException)) {
                    throw e;
                }
            }
        }
        return groups(table, new GroupPipeline(aggregation, false));
    }

    private Cursor<@Nullable Object[]> groups(Table table, GroupPipeline pipeline) {
        CollectionCalls calls = session.callsOn(table);
        return session.open(table, () -> calls.aggregate(pipeline.stages()))
                .map(group -> pipeline.read(group.decode(new BsonDocumentCodec())));
    }

    /** A view with a collation of its own answers rightly only what is exact under any collation. */
    private boolean comparesExactly(Table table, BsonDocument filter, List<Order> orders) {
        return !session.info(table).imposesCollation()
                || CollatedFilter.of(true, filter, orders).collation() == null;
    }

    /** Has the server test one part of the condition, and does the rest of the query in memory. */
    private Cursor<@Nullable Object[]> finishHere(CollectionCalls calls, Query query, Condition there, Condition here) {
        Set<Attribute> needed = new LinkedHashSet<>(query.columns());
        needed.addAll(here.columns());
        query.orders().forEach(order -> needed.add(order.attribute()));
        List<Attribute> columns = List.copyOf(needed);
        Cursor<@Nullable Object[]> rows = find(calls, Filters.of(there), Query.of(query.table(), columns, there));
        return query.withCondition(here).evaluate(rows, columns);
    }

    private Cursor<@Nullable Object[]> find(CollectionCalls calls, BsonDocument filter, Query query) {
        RowCodec codec = new RowCodec(query.table(), query.columns(), session.otherKeyForms(query.table()));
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
        if (session.info(table).refusesTransactions()) {
            throw new UnsupportedByStoreException(
                    "MongoDB cannot lock documents of " + table
                            + ", since no transaction can write to a capped or time-series collection. Use optimistic locking.");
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
        List<Tuple> keys =
                select(query.withColumns(key).withLocks(false)).map(Tuple::of).toList();
        return ValueWeights.batches(keys).stream()
                .<Condition>map(some -> new Condition.In(key, new HashSet<>(some)))
                .toList();
    }
}
