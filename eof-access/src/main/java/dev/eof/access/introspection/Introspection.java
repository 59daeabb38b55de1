package dev.eof.access.introspection;

import dev.eof.access.naming.NameLookup;
import dev.eof.access.support.TableFileNames;
import dev.eof.api.QueryException;
import dev.eof.api.internal.Printable;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import java.util.List;

/** A model that was made from a store. Immutable. */
public final class Introspection {
    private final ModelGroup modelGroup;
    private final String modelName;
    private final String json;
    private final List<String> warnings;
    private final List<Attribute> guessedKeys;

    Introspection(
            ModelGroup modelGroup, String modelName, String json, List<String> warnings, List<Attribute> guessedKeys) {
        this.guessedKeys = guessedKeys;
        this.modelGroup = modelGroup;
        this.modelName = modelName;
        this.json = json;
        this.warnings = warnings.stream().map(Printable::line).toList();
    }

    /** The new model, with its whole connection, and those that it was made beside. Ready for a coordinator. */
    public ModelGroup modelGroup() {
        return modelGroup;
    }

    /** The text of the model's file. Variables such as <code>${SHOP_PASSWORD}</code> stand for its secrets. */
    public String json() {
        return json;
    }

    /** What was left out, renamed or guessed. */
    public List<String> warnings() {
        return warnings;
    }

    /** The primary keys that no store declares. One that is not named like an id is among the warnings too. */
    public List<Attribute> guessedKeys() {
        return guessedKeys;
    }

    /**
     * The new entity that has this name, or is kept in the table, collection or file of this name.
     *
     * @throws QueryException if there is none
     */
    public Entity entity(String name) {
        List<Entity> entities = modelGroup.model(modelName).entities();
        return NameLookup.among(name, entities, NameLookup::tableOf, Entity::name)
                .or(() -> NameLookup.entity(TableFileNames.withoutExtension(name), entities))
                .orElseThrow(() -> new QueryException(
                        ("The model has no entity for '" + name + "'. " + String.join(" ", warnings)).strip()));
    }
}
