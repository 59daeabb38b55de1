package dev.eof.api.spi;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An editing context, as the layers below it see it. Only EOF implements it. */
public interface ObjectContext {
    /** The object or fault that the context has for an ID, or null. Fetches nothing. */
    @Nullable
    EnterpriseObject objectForGlobalID(GlobalID globalID);

    /**
     * For stores: the objects of a fetch, made from rows a batch at a time. The context checks the specification, resolves
     * inheritance and whatever the store cannot join, and reads the objects' own rows through the given function.
     */
    Cursor<EnterpriseObject> objectsFromRows(
            FetchSpecification<?> specification, Function<Query, Cursor<@Nullable Object[]>> select);
}
