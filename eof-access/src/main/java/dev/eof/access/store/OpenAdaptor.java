package dev.eof.access.store;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.rows.RowReader;
import dev.eof.api.StoreCommand;
import dev.eof.api.exchange.Exchange;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import java.time.Duration;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One store's adaptor, with the readers, writers and bookkeeping that all its channels share. Thread-safe. */
public final class OpenAdaptor {
    public final Exchange environment;
    public final Adaptor adaptor;
    public final RowReader reader;

    public final boolean hasTransactions;
    public final boolean hasRowLocks;
    final Duration lockTimeout;

    final WriterTurn writerTurn;
    final RowClaims claims = new RowClaims();
    public final SystemTableSetup systemTables;

    private final OpenChannels channels;
    private final @Nullable ChangeWatcher watcher;
    private @Nullable KeyCounter counter;

    public OpenAdaptor(Exchange environment, Function<ConnectionSettings, Adaptor> opener) {
        this.environment = environment;
        this.lockTimeout = environment.settings().lockTimeout();
        this.adaptor = opener.apply(environment.settings());
        Set<Capability> capabilities;
        try {
            capabilities = adaptor.capabilities();
            this.watcher = environment.settings().flag("watchChanges") ? new ChangeWatcher(environment, adaptor) : null;
        } catch (RuntimeException e) {
            adaptor.close();
            throw e;
        }
        this.hasTransactions = capabilities.contains(Capability.TRANSACTIONS);
        this.hasRowLocks = capabilities.contains(Capability.ROW_LOCKS);
        this.reader = new RowReader(adaptor);

        this.writerTurn = new WriterTurn(environment.name(), lockTimeout, !hasRowLocks);
        this.channels = new OpenChannels(adaptor, environment);
        this.systemTables = new SystemTableSetup(environment, channels, hasTransactions);
    }

    /** Runs a command, giving a procedure of the model its name in the store. */
    public void evaluate(AdaptorChannel channel, Entity entity, StoreCommand command) {
        channel.evaluateExpression(
                command instanceof StoreCommand.Procedure call
                        ? new StoreCommand.Procedure(
                                entity.model().storedProcedures().getOrDefault(call.name(), call.name()),
                                call.parameters())
                        : command,
                entity.table());
    }

    /** Rolls back what is open on any channel, and closes the adaptor. */
    public void close() {
        channels.closeWith(() -> {
            try (adaptor) {
                if (watcher != null) {
                    watcher.close();
                }
            }
        });
    }

    public ObservedChannel openChannel() {
        return channels.open();
    }

    /** The key counter is made on first use, because most programs never need to parse its model. */
    synchronized KeyCounter counter() {
        if (counter == null) {
            counter = new KeyCounter(environment, adaptor, channels, reader);
        }
        return counter;
    }
}
