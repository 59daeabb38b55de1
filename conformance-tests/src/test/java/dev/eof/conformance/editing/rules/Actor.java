package dev.eof.conformance.editing.rules;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.conformance.editing.rules.Club.Id;
import dev.eof.control.EditingContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One editing context beside its plain model, with the objects and lists that the program holds. */
final class Actor {
    final String name;
    final Actor parent;
    final EditingContext context;
    final PlainContext plain;
    final Map<Id, EnterpriseObject> held = new HashMap<>();
    final Map<List<Object>, List<EnterpriseObject>> heldLists = new HashMap<>();

    private final Map<GlobalID, Id> ids;

    Actor(String name, EditingContext context, PlainStore store, Map<GlobalID, Id> ids) {
        this.name = name;
        this.parent = null;
        this.context = context;
        this.plain = new PlainContext(store, null);
        this.ids = ids;
    }

    Actor(String name, Actor parent) {
        this.name = name;
        this.parent = parent;
        this.context = parent.context.newChildContext();
        this.plain = new PlainContext(parent.plain.store, parent.plain);
        this.ids = parent.ids;
    }

    Actor root() {
        return parent == null ? this : parent.root();
    }

    /** Whether the program has the object, or can fetch it. */
    boolean canReach(Id id) {
        return held.containsKey(id) || (parent == null ? plain.store.known.containsKey(id) : canBorrow(id));
    }

    private boolean canBorrow(Id id) {
        return parent.canReach(id) && (!parent.held.containsKey(id) || plain.offered(id, false) != null);
    }

    /** The object that the program holds, or else a freshly fetched one. */
    EnterpriseObject object(Id id) {
        EnterpriseObject object = held.get(id);
        if (object == null) {
            object = parent != null ? context.localInstanceOf(parent.object(id)) : context.faultForGlobalID(keyOf(id));
            context.initializeObject(object);
            plain.adopt(id);
            held.put(id, object);
        }
        return object;
    }

    GlobalID keyOf(Id id) {
        return ids.entrySet().stream()
                .filter(entry -> entry.getValue().equals(id) && !entry.getKey().isTemporary())
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    /** Takes hold of an object that a save has deleted before the program ever saw it, and that undo has brought back. */
    void recognize(EnterpriseObject object) {
        if (idOf(object) == null) {
            Object key = object.valueForKey("id");
            Id id = ids.entrySet().stream()
                    .filter(entry -> entry.getKey().keyValues().contains(key))
                    .findFirst()
                    .orElseThrow()
                    .getValue();
            held.put(id, object);
            learnKeys();
        }
    }

    /** Learns the global IDs that new objects have now, and takes hold of those that have reached the parent. */
    void learnKeys() {
        held.forEach((id, object) -> {
            ids.put(object.globalID(), id);
            if (parent != null && !parent.held.containsKey(id)) {
                parent.held.put(id, parent.context.objectForGlobalID(object.globalID()));
                parent.held.remove(id, null);
            }
        });
    }

    Id idOf(Object object) {
        return object == null ? null : ids.get(((EnterpriseObject) object).globalID());
    }

    /**
     * Fetches everything and reads nothing. The rules leave open which objects take their newer rows when a list is
     * read, and this settles it: all of them have.
     */
    void fetchAll() {
        if (parent != null) {
            parent.fetchAll();
        }
        plain.adoptAll();
        List<EnterpriseObject> all = new ArrayList<>();
        Club.ENTITIES.forEach(entity -> all.addAll(context.fetch(FetchSpecification.of(entity))));
        all.forEach(object -> held.putIfAbsent(idOf(object), object));
        for (PlainObject object : List.copyOf(plain.objects.values())) {
            if (object.isListed() ? canReach(object.id) : held.containsKey(object.id)) {
                context.initializeObject(object(object.id));
            }
        }
    }

    /** Lets go of the objects about which nothing is to be remembered. */
    void dropUntouched(List<Actor> actors) {
        heldLists.clear();
        held.keySet()
                .removeIf(id -> actors.stream()
                        .filter(actor -> actor.root() == root())
                        .allMatch(actor -> actor.isUntouched(id)));
    }

    private boolean isUntouched(Id id) {
        PlainObject object = plain.objects.get(id);
        return plain.store.known.containsKey(id)
                && (object == null
                        || (object.row != null
                                && !object.isEdited()
                                && object.read.isEmpty()
                                && !plain.history.mentions(id)));
    }

    @Override
    public String toString() {
        return name;
    }
}
