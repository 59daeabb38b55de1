package dev.eof.api;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a fetch. Each method that takes a setting returns a changed copy. Names are checked
 * against the model when the fetch runs.
 *
 * @param <T> the class of the objects
 */
public final class FetchSpecification<T extends EnterpriseObject> {
    private enum Flag {
        SHALLOW,
        LOCKS,
        SKIPS_LOCKED,
        REFRESHES,
        DROPS_UNBOUND
    }

    /** Changed only before the specification that owns it is made, and then published through a final field. */
    private static final class Settings {
        Qualifier qualifier = Qualifier.all();
        List<SortOrdering> orderings = List.of();
        List<String> prefetch = List.of();
        int limit = -1;
        int offset;
        Set<Flag> flags = EnumSet.noneOf(Flag.class);

        @Nullable
        List<String> rawRowKeyPaths;

        @Nullable
        StoreCommand command;

        List<@Nullable Object> parts() {
            return Arrays.asList(qualifier, orderings, prefetch, limit, offset, flags, rawRowKeyPaths, command);
        }
    }

    private final String entityName;
    private final Class<T> objectClass;
    private final Settings settings;

    private FetchSpecification(String entityName, Class<T> objectClass, Settings settings) {
        this.entityName = requireNonNull(entityName);
        this.objectClass = objectClass;
        this.settings = settings;
    }

    /** All objects of an entity and its sub-entities, in no promised order. */
    public static FetchSpecification<EnterpriseObject> of(String entityName) {
        return of(entityName, EnterpriseObject.class);
    }

    /** The same, typed by the class that the model gives the entity. */
    public static <T extends EnterpriseObject> FetchSpecification<T> of(String entityName, Class<T> objectClass) {
        return new FetchSpecification<>(entityName, objectClass, new Settings());
    }

    /** The same fetch, typed by another class. */
    public <U extends EnterpriseObject> FetchSpecification<U> as(Class<U> type) {
        return new FetchSpecification<>(entityName, type, settings);
    }

    /** Narrows the fetch: objects must match this as well as any earlier qualifier. */
    public FetchSpecification<T> where(Qualifier qualifier) {
        return with(next -> next.qualifier = next.qualifier.and(qualifier));
    }

    /** Replaces the sort orderings. */
    public FetchSpecification<T> orderBy(SortOrdering... orderings) {
        return orderBy(List.of(orderings));
    }

    /** Replaces the sort orderings. */
    public FetchSpecification<T> orderBy(List<SortOrdering> orderings) {
        return with(next -> next.orderings = List.copyOf(orderings));
    }

    /** Fetches at most this many objects; zero means none. The primary key breaks ties in a page. */
    public FetchSpecification<T> limit(int limit) {
        return with(next -> next.limit = notNegative("limit", limit));
    }

    /** Skips this many objects. */
    public FetchSpecification<T> offset(int offset) {
        return with(next -> next.offset = notNegative("offset", offset));
    }

    /** Also loads these relationship paths, as well as any named earlier. */
    public FetchSpecification<T> prefetch(String... keyPaths) {
        return with(next -> next.prefetch = Stream.concat(next.prefetch.stream(), checked(keyPaths).stream())
                .toList());
    }

    /** Leaves out the objects of sub-entities. */
    public FetchSpecification<T> shallow() {
        return with(next -> next.flags.add(Flag.SHALLOW));
    }

    /** Locks the rows until the context saves, reverts or closes. */
    public FetchSpecification<T> locking() {
        return with(next -> next.flags.add(Flag.LOCKS));
    }

    /**
     * Locks the rows as {@link #locking} does, but passes over those that another transaction has locked, so that
     * workers can share a queue. A limit counts the rows that were free. The fetch throws {@link
     * UnsupportedByStoreException} in a store that cannot do this, and a count ignores it.
     *
     * @throws QueryException if the specification has an offset or a command, now or later
     */
    public FetchSpecification<T> skipLocked() {
        return with(next -> next.flags.addAll(EnumSet.of(Flag.LOCKS, Flag.SKIPS_LOCKED)));
    }

    /** Lets fetched values replace the snapshots of objects that are already known. */
    public FetchSpecification<T> refreshing() {
        return with(next -> next.flags.add(Flag.REFRESHES));
    }

    /** Gives values to the qualifier's variables. */
    public FetchSpecification<T> bind(Map<String, ? extends @Nullable Object> bindings) {
        return with(next -> next.qualifier = next.qualifier.bind(bindings));
    }

    /** Leaves out comparisons whose variables are unbound when the fetch runs, instead of failing. */
    public FetchSpecification<T> dropUnbound() {
        return with(next -> next.flags.add(Flag.DROPS_UNBOUND));
    }

    /** Asks for maps of these key paths instead of objects; none means every attribute. */
    public FetchSpecification<T> rawRows(String... keyPaths) {
        return with(next -> next.rawRowKeyPaths = checked(keyPaths));
    }

    /** Takes the rows from a command, which must then do its own filtering, sorting and paging. */
    public FetchSpecification<T> using(StoreCommand command) {
        return with(next -> next.command = command);
    }

    public String entityName() {
        return entityName;
    }

    public Class<T> objectClass() {
        return objectClass;
    }

    /** The qualifier as given, with any unbound variables. */
    public Qualifier qualifier() {
        return settings.qualifier;
    }

    /**
     * The qualifier that a fetch applies.
     *
     * @throws QueryException if a variable is unbound and may not be dropped
     */
    public Qualifier boundQualifier() {
        return dropsUnbound() ? qualifier().dropUnbound() : QualifierVariables.requireBound(qualifier());
    }

    public List<SortOrdering> sortOrderings() {
        return settings.orderings;
    }

    public OptionalInt limit() {
        return settings.limit < 0 ? OptionalInt.empty() : OptionalInt.of(settings.limit);
    }

    public int offset() {
        return settings.offset;
    }

    public List<String> prefetchKeyPaths() {
        return settings.prefetch;
    }

    public boolean isDeep() {
        return !settings.flags.contains(Flag.SHALLOW);
    }

    public boolean locksObjects() {
        return settings.flags.contains(Flag.LOCKS);
    }

    public boolean skipsLocked() {
        return settings.flags.contains(Flag.SKIPS_LOCKED);
    }

    public boolean refreshesRefetchedObjects() {
        return settings.flags.contains(Flag.REFRESHES);
    }

    public boolean dropsUnbound() {
        return settings.flags.contains(Flag.DROPS_UNBOUND);
    }

    /** Present if the specification asks for raw rows. */
    public Optional<List<String>> rawRowKeyPaths() {
        return Optional.ofNullable(settings.rawRowKeyPaths);
    }

    public Optional<StoreCommand> command() {
        return Optional.ofNullable(settings.command);
    }

    private FetchSpecification<T> with(Consumer<Settings> change) {
        Settings next = new Settings();
        next.qualifier = settings.qualifier;
        next.orderings = settings.orderings;
        next.prefetch = settings.prefetch;
        next.limit = settings.limit;
        next.offset = settings.offset;
        next.flags.addAll(settings.flags);
        next.rawRowKeyPaths = settings.rawRowKeyPaths;
        next.command = settings.command;
        change.accept(next);
        if (next.flags.contains(Flag.SKIPS_LOCKED) && (next.offset > 0 || next.command != null)) {
            throw new QueryException("A fetch of " + entityName + " that skips locked rows cannot have "
                    + (next.command != null
                            ? "a command. Use a qualifier, or skip them in the command."
                            : "an offset, since only locking a row tells whether it is free. Use a limit alone."));
        }
        return new FetchSpecification<>(entityName, objectClass, next);
    }

    private static List<String> checked(String... keyPaths) {
        return Arrays.stream(keyPaths).map(KeyPaths::checked).toList();
    }

    private int notNegative(String what, int number) {
        if (number < 0) {
            throw new QueryException("The " + what + " of a fetch of " + entityName + " cannot be negative.");
        }
        return number;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FetchSpecification<?> that
                && entityName.equals(that.entityName)
                && objectClass == that.objectClass
                && settings.parts().equals(that.settings.parts());
    }

    @Override
    public int hashCode() {
        return 31 * entityName.hashCode() + settings.parts().hashCode();
    }

    @Override
    public String toString() {
        return entityName
                + (qualifier().equals(Qualifier.all()) ? "" : " where " + qualifier())
                + (sortOrderings().isEmpty() ? "" : " order by " + sortOrderings())
                + (settings.limit < 0 ? "" : " limit " + settings.limit)
                + (settings.offset == 0 ? "" : " offset " + settings.offset);
    }
}
