package dev.eof.access.store;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.ChangeFeed;
import dev.eof.api.GlobalID;
import dev.eof.api.ObjectsChangedInStore;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.exchange.Snapshot;
import dev.eof.api.exchange.Snapshots;
import dev.eof.api.internal.Log;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Table;
import dev.eof.api.value.Tuple;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Makes snapshots stale as other processes change their rows. It reads the adaptor's feed on a thread of its own. */
final class ChangeWatcher implements AutoCloseable {
    private static final long SECOND_LOOK_NANOS = Duration.ofSeconds(2).toNanos();
    private static final long RETRY_MILLIS = 500;

    private record Heard(List<ChangeFeed.Change> changes, long at) {}

    private final Exchange environment;
    private final Adaptor adaptor;
    private final List<Table> tables;
    private final Deque<Heard> recent = new ArrayDeque<>();
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread thread;

    /** Opens the first feed before it returns, so that nothing is fetched unwatched. */
    ChangeWatcher(Exchange environment, Adaptor adaptor) {
        this.environment = environment;
        this.adaptor = adaptor;
        this.tables = environment.models().stream()
                .flatMap(model -> model.storedEntities().stream())
                .flatMap(entity -> entity.tables().stream())
                .distinct()
                .toList();
        ChangeFeed first = adaptor.watch(tables);
        this.thread = new Thread(() -> run(first), "eof-changes-" + environment.name());
        thread.setDaemon(true);
        thread.start();
    }

    private void run(ChangeFeed first) {
        for (ChangeFeed feed = first; feed != null; feed = reopen()) {
            try (ChangeFeed open = feed) {
                follow(open);
            } catch (RuntimeException e) {
                Log.warn(
                        "dev.eof.changes",
                        "The change feed of " + environment.name() + " broke, so all its objects are stale. "
                                + environment.settings().redact(e.getMessage()));
                missedSome();
            }
        }
    }

    private void follow(ChangeFeed feed) {
        while (closed.getCount() > 0) {
            hear(feed.poll());
            // A fetch that read a row before its change may have recorded it only after we heard.
            while (!recent.isEmpty() && System.nanoTime() - recent.element().at > SECOND_LOOK_NANOS) {
                invalidate(recent.remove());
            }
        }
    }

    /** Retries until it has a new feed, or returns null once closed. What was fetched without a feed becomes stale. */
    private @Nullable ChangeFeed reopen() {
        try {
            while (!closed.await(RETRY_MILLIS, TimeUnit.MILLISECONDS)) {
                try {
                    ChangeFeed feed = adaptor.watch(tables);
                    missedSome();
                    return feed;
                } catch (RuntimeException stillDown) {
                    missedSome();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return null;
    }

    private void missedSome() {
        recent.clear();
        hear(tables.stream().map(table -> new ChangeFeed.Change(table, null)).toList());
    }

    private void hear(List<ChangeFeed.Change> changes) {
        if (!changes.isEmpty()) {
            Heard heard = new Heard(changes, System.nanoTime());
            recent.add(heard);
            invalidate(heard);
        }
    }

    private void invalidate(Heard heard) {
        Snapshots snapshots = environment.snapshots();
        Set<Entity> whole = new HashSet<>();
        List<GlobalID> invalidated = new ArrayList<>();
        Set<Entity> holders = new HashSet<>();
        for (ChangeFeed.Change change : heard.changes) {
            for (Entity entity : change.table().entity().concreteEntities()) {
                // The feed does not say which list a row has joined.
                if (!entity.foreignKeys().isEmpty()) {
                    holders.add(entity);
                }
                addEmbedded(entity, holders);
                List<Tuple> keys = change.keys();
                if (keys == null) {
                    whole.add(entity);
                } else {
                    for (Tuple key : keys) {
                        Snapshot snapshot = snapshots.find(entity, entity.snapshotWithKey(key.toList()));
                        if (snapshot != null && !snapshot.isCurrentSince(heard.at)) {
                            if (!snapshot.isStale()) {
                                invalidated.add(entity.globalIDForSnapshot(snapshot.values()));
                            }
                            snapshots.invalidate(entity, snapshot);
                        }
                    }
                }
            }
        }
        if (!holders.isEmpty()) {
            snapshots.log().membersUnknown(holders);
        }
        if (!whole.isEmpty()) {
            snapshots.invalidateAll(whole::contains);
        }
        snapshots.post(new ObjectsChangedInStore(List.of(), List.of(), List.of(), invalidated));
    }

    private static void addEmbedded(Entity owner, Set<Entity> holders) {
        for (Embedding embedding : owner.embeddings()) {
            holders.add(embedding.entity());
            addEmbedded(embedding.entity(), holders);
        }
    }

    /** Waits briefly for the feed to close. One that is stuck on its server ends when the adaptor is closed. */
    @Override
    public void close() {
        closed.countDown();
        try {
            thread.join(2 * RETRY_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
