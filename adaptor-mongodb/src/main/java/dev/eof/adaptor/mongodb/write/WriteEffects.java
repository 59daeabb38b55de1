package dev.eof.adaptor.mongodb.write;

import dev.eof.access.adaptor.TableEffect;
import dev.eof.adaptor.mongodb.codec.FieldPaths;
import dev.eof.adaptor.mongodb.server.CollectionInfo;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Table;
import dev.eof.api.value.ValueType;
import java.util.EnumSet;
import java.util.Set;

/** What a save must allow for when it writes to a collection. */
public final class WriteEffects {
    private static final int MILLISECONDS = 3;
    private static final int NANOSECONDS = 9;

    private WriteEffects() {}

    public static Set<TableEffect> of(Table table, CollectionInfo collection) {
        Set<TableEffect> effects = EnumSet.noneOf(TableEffect.class);
        if (collection.refusesTransactions()) {
            effects.add(TableEffect.IGNORES_ROLLBACK);
        }
        if (MongooseVersion.isShownBy(table)
                || new DbRefs(table).areShownBeyondIds()
                || table.columns().stream().anyMatch(column -> !column.type().isScalar() && cutsTimes(column))) {
            effects.add(TableEffect.ALTERS_VALUES);
        }
        // An id beside another primary key is made at the insert, and other objects of the save may refer to it.
        if (table.entity().defaultedAttributes().stream().anyMatch(column -> isMadeId(table, column))) {
            effects.add(TableEffect.FILLS_DEFAULTS);
        }
        return effects;
    }

    /** An edit beside such a time leaves it its milliseconds, which the saved value lacks. */
    private static boolean cutsTimes(Attribute attribute) {
        Attribute member = attribute.type() == ValueType.LIST ? attribute.element() : attribute;
        int stored = member.type() == ValueType.TIME ? NANOSECONDS : MILLISECONDS;
        return (member.type().hasTime() && member.precision().orElse(stored) < stored)
                || member.fields().stream().anyMatch(WriteEffects::cutsTimes);
    }

    private static boolean isMadeId(Table table, Attribute column) {
        return column.externalName().equals(FieldPaths.ID)
                && !table.primaryKey().contains(column);
    }
}
