package dev.eof.api.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Introduces embedded entities to their owners, before any entity is compiled. One that cannot live where it asks to
 * is then compiled like any other, so that its own problems are reported too.
 */
final class EmbeddingOwners {
    private final Map<String, Entity> entities;
    private final Map<Entity, EntityCompiler> declared;
    private final List<EmbeddingCompiler> accepted = new ArrayList<>();

    EmbeddingOwners(Map<String, Entity> entities, Map<Entity, EntityCompiler> declared) {
        this.entities = entities;
        this.declared = declared;
    }

    void find() {
        declared.forEach((entity, compiler) -> {
            if (compiler.section.has("embeddedIn")) {
                EmbeddingCompiler inner = new EmbeddingCompiler(entity, compiler.section);
                if (inner.findOwner(entities)
                        && !compiler.section.has("parent")
                        && !closesCircle(inner)
                        && hasFreeName(inner)) {
                    compiler.embedded = inner;
                    accepted.add(inner);
                }
            }
        });
        for (EmbeddingCompiler inner : accepted) {
            if (ownersOf(inner).size() > AttributeCompiler.DEEPEST) {
                inner.refuse("embedded objects are nested more than " + AttributeCompiler.DEEPEST + " deep");
                compilerOf(inner.embedding.entity).embedded = null;
            } else {
                EntityCompiler owner = compilerOf(inner.embedding.owner);
                owner.held.add(inner);
                Optional.ofNullable(owner.embedded).ifPresent(outer -> outer.nest(inner));
            }
        }
    }

    private boolean closesCircle(EmbeddingCompiler inner) {
        boolean closes = ownersOf(inner).contains(inner.embedding.entity);
        if (closes) {
            inner.refuse("the chain of owners leads back to this entity");
        }
        return closes;
    }

    /** A name that is taken is refused at once, since its field would otherwise clash in further ways. */
    private boolean hasFreeName(EmbeddingCompiler inner) {
        Embedding wanted = inner.embedding;
        Set<Entity> ancestors = lineOf(wanted.owner);
        Optional<Entity> rival = declared.keySet().stream()
                .filter(kin -> ancestors.contains(kin) || lineOf(kin).contains(wanted.owner))
                .filter(kin -> compilerOf(kin).declares(wanted.name) || holds(kin, wanted.name))
                .findFirst();
        rival.ifPresent(inner::refuseName);
        return rival.isEmpty();
    }

    private boolean holds(Entity owner, String name) {
        return accepted.stream().anyMatch(other -> other.embedding.owner == owner && other.embedding.name.equals(name));
    }

    /** The owners from the inside out, as far as they are known. */
    private List<Entity> ownersOf(EmbeddingCompiler inner) {
        List<Entity> owners = new ArrayList<>();
        for (EmbeddingCompiler link = inner; link != null; link = compilerOf(link.embedding.owner).embedded) {
            owners.add(link.embedding.owner);
        }
        return owners;
    }

    /** An entity and the ancestors that its section names. */
    private Set<Entity> lineOf(Entity entity) {
        Set<Entity> line = new HashSet<>();
        Entity next = entity;
        while (next != null && line.add(next)) {
            next = entities.get(compilerOf(next).section.text("parent"));
        }
        return line;
    }

    private EntityCompiler compilerOf(Entity entity) {
        return requireNonNull(declared.get(entity));
    }
}
