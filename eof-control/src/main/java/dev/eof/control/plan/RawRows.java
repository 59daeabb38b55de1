package dev.eof.control.plan;

import dev.eof.api.QueryException;
import dev.eof.api.exchange.Batching;
import dev.eof.api.exchange.EntityRow;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.Entity;
import dev.eof.api.model.Property;
import dev.eof.api.model.Relationship;
import dev.eof.api.spi.Cursor;
import dev.eof.api.value.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the rows of one fetch into raw rows: maps from key paths to the Java values at their ends. */
final class RawRows {
    private final PathValues pathValues;
    private final List<String> keyPaths;
    private final List<List<Property>> paths;

    /** Takes the entity's fetched attributes if no key path is given. Each key path must end in an attribute. */
    RawRows(Entity entity, List<String> given, PathValues pathValues) {
        this.pathValues = pathValues;
        this.keyPaths = given.isEmpty()
                ? entity.attributesToFetch().stream()
                        .filter(attribute -> !attribute.isSynthetic())
                        .map(Attribute::name)
                        .toList()
                : given;
        this.paths = keyPaths.stream().map(entity::path).toList();
        for (List<Property> path : paths) {
            if (path.get(path.size() - 1) instanceof Relationship last) {
                Entity destination = last.destination();
                String example = Stream.concat(destination.primaryKey().stream(), destination.attributes().stream())
                        .filter(attribute -> !attribute.isSynthetic())
                        .findFirst()
                        .map(Attribute::name)
                        .orElse("@count");
                throw new QueryException(last + " is a relationship. Name one of its attributes, such as '"
                        + keyPaths.get(paths.indexOf(path)) + "." + example + "'.");
            }
        }
    }

    /** The attributes that {@link #from} needs in the rows of a concrete entity. */
    List<Attribute> columnsFor(Entity entity) {
        return PathValues.columnsFor(entity, paths);
    }

    Cursor<Map<String, @Nullable Object>> from(Cursor<EntityRow> rows) {
        return Batching.inBatches(rows.map(EntityRow::values), PathValues.BATCH_SIZE, this::toMaps);
    }

    private List<Map<String, @Nullable Object>> toMaps(List<@Nullable Object[]> rows) {
        List<Map<String, @Nullable Object>> maps = new ArrayList<>();
        rows.forEach(row -> maps.add(new LinkedHashMap<>()));
        for (int i = 0; i < paths.size(); i++) {
            List<@Nullable Object> values = javaValues(rows, paths.get(i));
            for (int row = 0; row < maps.size(); row++) {
                maps.get(row).put(keyPaths.get(i), values.get(row));
            }
        }
        return maps.stream().map(Collections::unmodifiableMap).toList();
    }

    /** Returns one value for each row, which is a list if the path passes through a to-many or a list. */
    private List<@Nullable Object> javaValues(List<@Nullable Object[]> rows, List<Property> path) {
        Attribute last = (Attribute) path.get(path.size() - 1);
        Attribute member = last.type() == ValueType.LIST ? last.element() : last;
        boolean toMany = PathValues.isToMany(path);
        List<@Nullable Object> values = new ArrayList<>(rows.size());
        if (path.size() == 1 && !toMany && last.expression().isEmpty()) {
            // Most paths are a column of the row itself, for which following would make a list around each value.
            rows.forEach(row -> values.add(last.toJava(row[last.index()])));
            return values;
        }
        for (List<@Nullable Object> stored : pathValues.follow(rows, path)) {
            values.add(toMany ? stored.stream().map(member::toJava).toList() : member.toJava(stored.get(0)));
        }
        return values;
    }
}
