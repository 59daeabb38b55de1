package dev.eof.api.spi;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import java.util.List;

/** A source of objects for editing contexts: a parent context, a coordinator, or one of its stores. */
public interface ObjectStore {
    /** Fetches objects into a context. Those that it already has keep their instances and their edits. */
    List<EnterpriseObject> objectsWithFetchSpecification(FetchSpecification<?> specification, ObjectContext context);
}
