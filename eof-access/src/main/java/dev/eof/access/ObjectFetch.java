package dev.eof.access;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.ObjectBatch;
import dev.eof.api.exchange.StoreSession;
import dev.eof.api.spi.Cursor;
import dev.eof.api.spi.ObjectContext;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One request of an editing context for objects, which the delegate answers or a borrowed channel does. */
final class ObjectFetch {
    private final DatabaseContext database;
    private final FetchSpecification<?> specification;
    private final ObjectContext context;
    private final StoreSession session;

    ObjectFetch(DatabaseContext database, FetchSpecification<?> specification, ObjectContext context) {
        this.database = database;
        this.specification = specification;
        this.context = context;
        this.session = database.sessionOf(context);
    }

    List<EnterpriseObject> objects() {
        List<EnterpriseObject> answer = answerOfDelegate();
        return answer != null ? answer : fromChannel();
    }

    Cursor<EnterpriseObject> cursor() {
        List<EnterpriseObject> answer = answerOfDelegate();
        if (answer != null) {
            return Cursor.of(answer);
        }
        DatabaseChannel channel = database.channels.borrow(database);
        try {
            channel.select(specification, context, false);
        } catch (RuntimeException e) {
            database.channels.giveBack(channel);
            throw e;
        }
        Cursor<List<EnterpriseObject>> batches = () -> {
            ObjectBatch batch = session.newBatch(specification, ObjectBatch.Delivery.STREAM);
            List<EnterpriseObject> objects = channel.fetchObjects(Batching.SIZE, batch);
            return objects.isEmpty() ? null : finish(objects, batch);
        };
        return Batching.flatten(batches).onClose(() -> database.channels.giveBack(channel));
    }

    /** The number of objects, if the delegate answers the fetch. */
    OptionalLong countOfDelegate() {
        List<EnterpriseObject> answer = answerOfDelegate();
        return answer == null
                ? OptionalLong.empty()
                : OptionalLong.of(answer.stream()
                        .filter(object -> !session.isDeleted(object))
                        .count());
    }

    private @Nullable List<EnterpriseObject> answerOfDelegate() {
        List<EnterpriseObject> answer = DelegateCalls.<@Nullable List<EnterpriseObject>>ask(
                database.delegate(), delegate -> delegate.shouldFetchObjects(specification, context));
        return answer == null
                ? null
                : session.instancesOf(
                        answer, specification, byKeys -> new ObjectFetch(database, byKeys, context).fromChannel());
    }

    private List<EnterpriseObject> fromChannel() {
        DatabaseChannel channel = database.channels.borrow(database);
        ObjectBatch batch = session.newBatch(specification, ObjectBatch.Delivery.WHOLE);
        List<EnterpriseObject> objects;
        try {
            objects = channel.select(specification, context, true)
                    ? channel.fetchObjects(Integer.MAX_VALUE, batch)
                    : List.of();
        } finally {
            database.channels.giveBack(channel);
        }
        return finish(objects, batch);
    }

    private List<EnterpriseObject> finish(List<EnterpriseObject> objects, ObjectBatch batch) {
        batch.awaken();
        DelegateCalls.tell(
                database.delegate(),
                delegate -> delegate.didFetchObjects(Collections.unmodifiableList(objects), specification, context));
        return objects;
    }
}
