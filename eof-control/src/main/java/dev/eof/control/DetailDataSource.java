package dev.eof.control;

import static java.util.Objects.requireNonNull;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Embedding;
import dev.eof.api.model.Entity;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The destinations of one relationship of a master object. Deleting takes an object out of the relationship, which
 * deletes it only if the master owns it, or if this source made it and it has not been saved.
 *
 * @param <T> the objects
 */
public final class DetailDataSource<T extends EnterpriseObject> implements ObjectDataSource<T> {
    private final String key;
    private final Class<T> type;
    private final CreatedObjects created = new CreatedObjects();
    private @Nullable EnterpriseObject master;
    private Qualifier auxiliary = Qualifier.all();

    private DetailDataSource(String key, Class<T> type) {
        this.key = key;
        this.type = type;
    }

    /** A source that is empty until it has a master. */
    public static DetailDataSource<EnterpriseObject> of(String detailKey) {
        return of(detailKey, EnterpriseObject.class);
    }

    public static <T extends EnterpriseObject> DetailDataSource<T> of(String detailKey, Class<T> type) {
        return new DetailDataSource<>(detailKey, type);
    }

    public String detailKey() {
        return key;
    }

    public @Nullable EnterpriseObject masterObject() {
        return master;
    }

    public void setMasterObject(@Nullable EnterpriseObject masterObject) {
        master = masterObject;
    }

    @Override
    public List<T> fetchObjects() {
        return narrow(members());
    }

    /** The destinations, whatever the auxiliary qualifier says. */
    List<T> members() {
        Object value = master == null || !Listing.exists(master) ? null : master.valueForKey(key);
        Collection<?> destinations = value instanceof Collection<?> many
                ? many
                : Optional.ofNullable(value).stream().toList();
        return destinations.stream().map(type::cast).toList();
    }

    /** Whether the destinations are the master's embedded objects, whose order is saved. */
    boolean isOrdered() {
        return master != null
                && EditingContext.stateOf(master).entity().embeddings().stream()
                        .map(Embedding::relationship)
                        .anyMatch(each -> each.isToMany() && each.name().equals(key));
    }

    /** Moves the last member of an ordered relationship in front of another. */
    @SuppressWarnings("unchecked")
    void moveBefore(T last, T next) {
        List<T> members = (List<T>) requireNonNull(requireMaster().valueForKey(key));
        members.add(members.indexOf(next), last);
    }

    List<T> narrow(List<T> members) {
        return auxiliary.filter(members);
    }

    @Override
    public void setAuxiliaryQualifier(Qualifier qualifier) {
        auxiliary = qualifier;
    }

    @Override
    public T createObject() {
        EnterpriseObject owner = requireMaster();
        EditingContext context = EditingContext.of(owner);
        List<T> made = new ArrayList<>();
        context.group(() -> {
            made.add(type.cast(created.create(context, entity().orElseThrow().name())));
            owner.addObjectToBothSidesOfRelationshipWithKey(made.get(0), key);
        });
        return made.get(0);
    }

    @Override
    public void deleteObject(T object) {
        EnterpriseObject owner = requireMaster();
        EditingContext.of(owner).group(() -> {
            owner.removeObjectFromBothSidesOfRelationshipWithKey(object, key);
            created.discardIfNew(object);
        });
    }

    @Override
    public Optional<EditingContext> editingContext() {
        return Optional.ofNullable(master).map(EditingContext::of);
    }

    @Override
    public Optional<Entity> entity() {
        return Optional.ofNullable(master)
                .map(owner ->
                        EditingContext.stateOf(owner).entity().relationship(key).destination());
    }

    private EnterpriseObject requireMaster() {
        if (master == null) {
            throw new IllegalStateException(
                    "There is no master object whose " + key + " could be edited. Select one first.");
        }
        return master;
    }
}
