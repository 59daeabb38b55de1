package dev.eof.access.naming;

import dev.eof.api.model.Entity;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds what a name means, in the model's spelling or the store's. */
public final class NameLookup {
    private NameLookup() {}

    /** The entity of this name, or on the table of this name. */
    public static Optional<Entity> entity(String name, List<Entity> entities) {
        return among(name, entities, Entity::name, NameLookup::tableOf);
    }

    /** An embedded entity has no table, and so answers to its own name alone. */
    public static String tableOf(Entity entity) {
        return entity.embedding().isPresent() ? entity.name() : entity.table().qualifiedName();
    }

    /** The first candidate with exactly this name, or else this other name, or else either in another spelling. */
    public static <T> Optional<T> among(
            String wanted, List<T> candidates, Function<T, String> name, Function<T, String> otherName) {
        String folded = Spellings.fold(wanted);
        return Stream.<Predicate<T>>of(
                        one -> name.apply(one).equals(wanted),
                        one -> otherName.apply(one).equals(wanted),
                        one -> name.apply(one).equalsIgnoreCase(wanted),
                        one -> Spellings.fold(name.apply(one)).equals(folded)
                                || Spellings.fold(otherName.apply(one)).equals(folded))
                .flatMap(test -> candidates.stream().filter(test))
                .findFirst();
    }
}
