package dev.eof.adaptor.jdbc.alter;

import static java.util.Objects.requireNonNull;

import dev.eof.access.adaptor.TableDefinition;
import dev.eof.adaptor.jdbc.column.StoredColumn;
import dev.eof.adaptor.jdbc.sql.QualifiedName;
import dev.eof.adaptor.jdbc.sql.Quoting;
import dev.eof.api.model.Attribute;
import dev.eof.api.spi.Join;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** One table of a model, as it is and as a migration will leave it. The planner fills it in. */
public final class PlannedTable {
    /** A foreign key to add. */
    public record Reference(
            String description, Join join, List<PlannedColumn> from, PlannedTable target, List<PlannedColumn> to) {}

    public final TableDefinition definition;

    /** Its name in the catalog, until it is renamed. */
    public final QualifiedName name;

    /** The same for statements. It has a schema only if the model names one, so that a script serves any database. */
    public final String quoted;

    /** All its columns, whether the model names them or not; none if the table is yet to be created. */
    public final List<StoredColumn> stored;

    public final List<Reference> newReferences = new ArrayList<>();

    /** Its name in the end, without the schema. */
    public String finalName;

    private final Map<String, PlannedColumn> columns = new LinkedHashMap<>();
    private final Quoting quoting;

    public PlannedTable(TableDefinition definition, QualifiedName name, List<StoredColumn> stored, Quoting quoting) {
        this.definition = definition;
        this.name = name;
        this.stored = stored;
        this.quoting = quoting;
        this.finalName = name.name();
        this.quoted = quotedAs(name.name());
    }

    /** A name beside this table's, for statements. */
    public String quotedAs(String other) {
        return quoting.quote(new QualifiedName(definition.table().schema().isPresent() ? name.schema() : null, other));
    }

    public String finalQuoted() {
        return quotedAs(finalName);
    }

    public boolean isCreated() {
        return stored.isEmpty();
    }

    public boolean isRenamed() {
        return !finalName.equals(name.name());
    }

    public String renaming() {
        return "rename the table " + name.name() + " to " + definition.table();
    }

    /** Entities that share a table may spell one column differently, and then share its plan. */
    public void add(PlannedColumn column) {
        columns.put(
                column.attribute.externalName(),
                columns.values().stream()
                        .filter(other -> other.name.equals(column.name)
                                || (other.stored == null
                                        && column.attribute.isNameFolded()
                                        && other.attribute.isNameFolded()
                                        && other.name.equalsIgnoreCase(column.name)))
                        .findFirst()
                        .orElse(column));
    }

    public PlannedColumn column(Attribute attribute) {
        return requireNonNull(columns.get(attribute.externalName()), attribute::toString);
    }

    public List<PlannedColumn> columns(List<Attribute> attributes) {
        return attributes.stream().map(this::column).toList();
    }

    /** The quoted columns by which a message names a row: those of the key, or else the first. */
    public List<String> shownKey() {
        List<PlannedColumn> key = columns(definition.table().primaryKey());
        return key.stream().allMatch(column -> column.stored != null)
                ? key.stream().map(column -> column.quoted).toList()
                : List.of(quoting.quote(stored.get(0).name()));
    }

    /** The column that has a name now, if the model knows it. */
    public Optional<PlannedColumn> named(String column) {
        return columns.values().stream()
                .filter(each -> each.name.equals(column))
                .findFirst();
    }

    public List<PlannedColumn> where(Predicate<PlannedColumn> test) {
        return columns.values().stream().distinct().filter(test).toList();
    }

    public List<PlannedColumn> changed() {
        return where(column -> column.change != null);
    }

    /** The columns that an update fills, those first that tell the rows of other fills apart. */
    public List<PlannedColumn> filled() {
        return where(column -> !column.fills.isEmpty() && column.constant() == null).stream()
                .sorted(Comparator.comparing(
                        column -> !column.fills.get(0).where().isEmpty()))
                .toList();
    }
}
