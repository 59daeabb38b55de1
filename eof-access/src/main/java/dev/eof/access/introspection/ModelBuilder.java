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
import dev.eof.api.value.ValueType;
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
    private ConnectionSettings connection;
    private final ModelGroup others;
    private final Map<String, Draft> drafts = new LinkedHashMap<>();
    private final Map<TableDescription.Name, Draft> byTable = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();

    /** The names of all entities, in lower case. */
    private final Set<String> taken = new HashSet<>();

    ModelBuilder(String name, ConnectionSettings connection, ModelGroup others) {
        this.name = name;
        this.connection = connection;
        this.others = others;
    }

    void addEntities(List<TableDescription> tables) {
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
            if (draft.hasDoubtfulKey()) {
                warnings.add("The key of " + draft.name + " is guessed to be "
                        + draft.keyAttributes().get(0)
                        + ", which no two rows share. It cannot be edited, and a new object must be given one. To use"
                        + " another, change \"primaryKey\" in the model.");
            }
            table.settings().forEach((key, value) -> connection = connection.with(key, value));
            drafts.put(draft.name, draft);
            byTable.put(table.name(), draft);
        }
        if (drafts.isEmpty()) {
            throw new StoreException(
                    ("Found nothing to model in " + connection + ". Check the URL. " + String.join(" ", warnings))
                            .strip());
        }
    }

    /** Makes embedded entities: of all arrays of documents if asked, of named fields, and of those in which links start. */
    void embed(boolean arrays, List<String> paths, List<String> askedLinks) {
        EmbeddedFields fields = new EmbeddedFields(drafts, taken, warnings);
        if (arrays) {
            fields.embedArrays();
        }
        paths.forEach(fields::embed);
        askedLinks.stream()
                .filter(link -> others.entities().stream().noneMatch(other -> link.startsWith(other.name() + ".")))
                .forEach(fields::embedStartOf);
    }

    Introspection build(List<String> askedLinks) {
        ModelGroup unlinked = withTypesFor(askedLinks);
        Map<Set<List<Attribute>>, Link> links = new LinkedHashMap<>();
        for (Draft draft : drafts.values()) {
            for (TableDescription.Reference reference : draft.table.keys().foreign()) {
                declared(draft, reference, unlinked).ifPresent(link -> links.putIfAbsent(link.pairs(), link));
            }
        }
        for (String text : askedLinks) {
            Link link = Link.parse(text, unlinked);
            if (!link.fits()) {
                throw link.misfit(text);
            }
            warnIfGuessed(text, link);
            if (!drafts.containsKey(link.holder().name())
                    && !drafts.containsKey(link.target().name())) {
                throw Link.refusal(text, "neither entity is in the new model.");
            }
            links.putIfAbsent(link.pairs(), link);
        }
        new Relationships(drafts, List.copyOf(links.values())).add();
        ModelDocument document = document();
        ModelGroup group = others.with(document).withConnection(name, connection);
        List<Attribute> guessedKeys = drafts.values().stream()
                .filter(draft -> draft.table.keys().guessed())
                .flatMap(draft -> group.entity(draft.name).primaryKey().stream())
                .toList();
        return new Introspection(group, name, ModelWriter.write(document.root()), warnings, guessedKeys);
    }

    /** The models without links. Codes may look like numbers in one file and not in another, and then get one type. */
    private ModelGroup withTypesFor(List<String> askedLinks) {
        ModelGroup group = others.with(document());
        for (int i = 0; i < askedLinks.size(); i++) {
            if (retype(Link.parse(askedLinks.get(i), group))) {
                group = others.with(document());
                // An earlier link may have fitted the type that is gone. No column changes twice, so this ends.
                i = -1;
            }
        }
        return group;
    }

    private boolean retype(Link link) {
        for (int i = 0;
                i < Math.min(link.attributes().size(), link.targetAttributes().size());
                i++) {
            Attribute held = link.attributes().get(i);
            Attribute key = link.targetAttributes().get(i);
            if (!held.type().joins(key.type())) {
                if (held.type() != ValueType.STRING) {
                    return retype(link.holder(), held, key) || retype(link.target(), key, held);
                }
                // Text loses nothing, so the key gives way first. Words that refer to numbers are a mistake, though.
                Draft holder = drafts.get(link.holder().name());
                return (holder == null || !holder.isKnownToDiffer(held, key.type()))
                        && (retype(link.target(), key, held) || retype(link.holder(), held, key));
            }
        }
        return false;
    }

    private boolean retype(Entity entity, Attribute attribute, Attribute other) {
        Draft draft = drafts.get(entity.name());
        if (draft == null || !draft.retype(attribute, other.type())) {
            return false;
        }
        warnings.add(attribute + " is read like " + other + ", and not as " + attribute.type()
                + ", so that they can be linked.");
        return true;
    }

    private void warnIfGuessed(String text, Link link) {
        Draft target = drafts.get(link.target().name());
        Attribute key = link.targetAttributes().get(0);
        if (target != null
                && target.table.keys().guessed()
                && Link.meansTheKey(text)
                && link.target().primaryKey().contains(key)
                && !Spellings.fold(link.attributes().get(0).name()).endsWith(Spellings.fold(key.name()))) {
            warnings.add("The link " + text + " leads to the guessed key " + key
                    + ". If it means another attribute, name that, as in Order.customerCode=Customer.code.");
        }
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
