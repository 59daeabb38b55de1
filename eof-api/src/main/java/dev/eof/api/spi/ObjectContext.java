package dev.eof.api.spi;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.GlobalID;
import org.jspecify.annotations.Nullable;

/** An editing context, as the layers below it see it. */
public interface ObjectContext {
    /** The object or fault that the context has for an ID, or null. Fetches nothing. */
    @Nullable
    EnterpriseObject objectForGlobalID(GlobalID globalID);

    /** What a store needs in order to fill this context. Applications have no use for it. */
    StoreSession storeSession();
}
