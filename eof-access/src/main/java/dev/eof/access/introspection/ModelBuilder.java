package dev.eof.access.introspection;

import dev.eof.access.adaptor.TableDescription;
import dev.eof.access.modelfile.ModelWriter;
import dev.eof.access.naming.Spellings;
import dev.eof.api.StoreException;
import dev.eof.api.model.Attribute;
import dev.eof.api.model.ConnectionSettings;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.spi.reader.ModelDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Builds one model from the descriptions of a store's tables. */
final class ModelBuilder {
    private final String name;
    private final ConnectionSettings connection;
    private final ModelGroup others;
    private final Map<String, Draft> drafts = new LinkedHashMap<>();
    private final Map<TableDescription.Name, Draft> byTable = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();

    ModelBuilder(String name, ConnectionSettings connection, ModelGroup others) {
        this.name = name;
        this.connection = connection;
        this.others = others;
    }

    void addEntities(List<TableDescription> tables) {
        Set<String> taken = new HashSet<>();
        others.entities().forEach(entity -> taken.add(entity.name().toLowerCase(Locale.ROOT)));
        for (TableDescription table : tables) {
            warnings.addAll(table.remarks());
            if (table.columns().isEmpty()) {
                continue;
            }
            String plain = Spellings.upperCamel(table.name().name());
            String prefix =
                    Spellings.upperCamel(Objects.requireNonNullElse(table.name().schema(), name));
            Draft draft = new Draft(Spellings.claim(taken, List.of(plain, prefix + plain)), table);
            if (!draft.name.equals(plain)) {
                warnings.add("The entity of " + table.name() + " is " + draft.name + ", since " + plain + " is taken.");
            }
            if (!draft.hasKey()) {
                warnings.add(table.name()
                        + " has no primary key. It is read-only, and its rows are told apart by all their values."
                        + " If some columns identify them, name those in \"primaryKey\" instead.");
            }
            drafts.put(draft.name, draft);
            byTable.put(table.name(), draft);
        }
        if (drafts.isEmpty()) {
            throw new StoreException(
                    ("Found nothing to model in " + connection + ". Check the URL. " + String.join(" ", warnings))
                            .strip());
        }
    }

    Introspection build(List<String> askedLinks) {
        ModelGroup unlinked = others.with(document());
        Map<Set<List<Attribute>>, Link> links = new LinkedHashMap<>();
        for (Draft draft : drafts.values()) {
            for (TableDescription.Reference reference : draft.table.keys().foreign()) {
                declared(draft, reference, unlinked).ifPresent(link -> links.putIfAbsent(link.pairs(), link));
            }
        }
        for (String text : askedLinks) {
            Link link = Link.parse(text, unlinked);
            if (!drafts.containsKey(link.holder().name())
                    && !drafts.containsKey(link.target().name())) {
                throw Link.refusal(text, "neither entity is in the new model.");
            }
            links.putIfAbsent(link.pairs(), link);
        }
        new Relationships(drafts, List.copyOf(links.values())).add();
        ModelDocument document = document();
        ModelGroup group = others.with(document).withConnection(name, connection);
        return new Introspection(group, name, ModelWriter.write(document.root()), warnings);
    }

    /** Empty if the target is not in the model, or the two sides cannot be joined. */
    private Optional<Link> declared(Draft holder, TableDescription.Reference reference, ModelGroup group) {
        Draft target = byTable.get(reference.target());
        if (target == null) {
            leaveOut(holder, reference, reference.target() + " is not in the model");
            return Optional.empty();
        }
        Entity from = group.entity(holder.name);
        Entity to = group.entity(target.name);
        Link link = new Link(
                from,
                holder.attributes(reference.columns()).stream()
                        .map(from::attribute)
                        .toList(),
                to,
                reference.targetColumns().isEmpty()
                        ? to.primaryKey()
                        : target.attributes(reference.targetColumns()).stream()
                                .map(to::attribute)
                                .toList(),
                reference.onDelete(),
                reference.onUpdate(),
                reference.matchesByCollation());
        if (!link.fits()) {
            leaveOut(holder, reference, "its columns do not match those of " + reference.target());
        }
        return Optional.of(link).filter(Link::fits);
    }

    private void leaveOut(Draft holder, TableDescription.Reference reference, String reason) {
        warnings.add("The foreign key " + reference.columns() + " of " + holder.table.name()
                + " is no relationship, since " + reason + ".");
    }

    private ModelDocument document() {
        return Draft.document(name, connection, drafts.values());
    }
}
