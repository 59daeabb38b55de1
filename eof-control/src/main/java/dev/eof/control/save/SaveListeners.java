package dev.eof.control.save;

import dev.eof.api.CommittedSave;
import dev.eof.api.internal.Listeners;
import dev.eof.api.spi.ObjectContext;
import java.util.function.Consumer;

/** Those who hear of all saves of one coordinator. Thread-safe. */
public final class SaveListeners {
    public final Listeners<Consumer<ObjectContext>> willSave = new Listeners<>();
    public final Listeners<Consumer<CommittedSave>> didSave = new Listeners<>();
}
