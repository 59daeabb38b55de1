package dev.eof.access.generate;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.ModelException;
import dev.eof.api.Qualifier;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.api.model.Relationship;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.SourceVersion;

/** Writes the two classes of an entity: {@code _Track}, which follows the model, and the user's {@code Track}. */
final class ClassWriter {
    /** Marks a file that may be replaced. */
    static final String NOTICE = "Written by eof generate, which replaces this file.";

    /** The most constants in a class file, and the most bytes of code in a method. */
    private static final int CLASS_FILE_LIMIT = 65_535;

    /** The bytes of code that set one key in the static initializer. */
    private static final int CODE_PER_KEY = 9;

    /** Most file systems allow 255 bytes in a name, of which a base class's file needs a few more than its class. */
    private static final int LONGEST_CLASS_NAME = 240;

    private final Set<String> classNames = new HashSet<>();

    /** Throws {@link ModelException} unless each entity of the group has a class of its own. */
    ClassWriter(ModelGroup group) {
        for (Entity entity : group.entities()) {
            String name = classOf(entity);
            if (!SourceVersion.isName(name) || !name.contains(".") || name.contains("$")) {
                throw new ModelException(entity + ": cannot generate '" + name
                        + "'. A \"className\" must name a top-level class in a package.");
            }
            requireCompilable(entity);
            if (!classNames.add(name) || !classNames.add(baseOf(entity))) {
                throw new ModelException(entity + ": another entity has the class " + name
                        + " too. Give each its own \"className\", or none.");
            }
        }
    }

    private static void requireCompilable(Entity entity) {
        int inherited =
                entity.parent().map(parent -> parent.properties().size()).orElse(0);
        int own = entity.properties().size() - inherited;
        List<Relationship> relationships = entity.relationships().stream()
                .filter(each -> each.source() == entity)
                .toList();
        // A property takes six constants, a relationship one more, and each class that it leads to at most eight.
        long constants = 200
                + 6L * own
                + relationships.size()
                + 8
                        * relationships.stream()
                                .map(Relationship::destination)
                                .distinct()
                                .count();
        if ((own + 1L) * CODE_PER_KEY >= CLASS_FILE_LIMIT || constants >= CLASS_FILE_LIMIT) {
            throw new ModelException(entity + ": its " + own + " properties are more than one Java class can hold."
                    + " Keep it in a model that gets no classes, and use valueForKey.");
        }
        if (SourceFile.simpleName(classOf(entity)).getBytes(StandardCharsets.UTF_8).length > LONGEST_CLASS_NAME) {
            throw new ModelException(
                    entity + ": its class's name is too long for a file. Give it a shorter \"className\".");
        }
    }

    SourceFile subclass(Entity entity) {
        return subclass(classOf(entity));
    }

    /** The subclass as it is before its owner edits it, which depends on its name alone. */
    static SourceFile subclass(String className) {
        SourceFile file = new SourceFile(className, List.of());
        file.add("""
                /** Add your logic here. This file is written once and never replaced. */
                public class %1$s extends _%1$s {
                    /** Makes an object that has no properties until an editing context takes it in. */
                    public %1$s() {}
                }
                """.formatted(SourceFile.simpleName(className)));
        return file;
    }

    SourceFile baseClass(Entity entity) {
        SourceFile file = new SourceFile(baseOf(entity), classNames);
        String self = file.type(classOf(entity));
        String parent = file.type(entity.parent().map(ClassWriter::classOf).orElse(EnterpriseObject.class.getName()));
        String base = SourceFile.simpleName(baseOf(entity));
        file.add("""
                /** %s Edit {@link %s} instead. */
                public abstract class %s extends %s {
                    public static final %s %s = %s;
                """.formatted(
                        NOTICE,
                        self,
                        base,
                        parent,
                        file.type(String.class),
                        MemberNames.ENTITY_NAME,
                        SourceFile.literal(entity.name())));
        MemberWriter members = new MemberWriter(entity, file);
        members.constants();
        file.add("\n    protected " + base + "() {}\n");
        fetches(entity, file, self);
        members.accessors();
        file.add("}\n");
        return file;
    }

    /**
     * A static method cannot hide one whose generic result differs. So in a hierarchy these methods overload each
     * other instead, by a variable parameter of their own class, and the compiler picks the most specific.
     */
    private static void fetches(Entity entity, SourceFile file, String self) {
        boolean related = entity.parent().isPresent() || !entity.children().isEmpty();
        String marker = related ? self + "... none" : "";
        String note = related ? " Pass nothing for {@code none}, which lets each sub-entity have this method." : "";
        file.add("""

                    /** A fetch of every object.%5$s */
                    public static %1$s<%2$s> all(%3$s) {
                        return %1$s.of(ENTITY_NAME, %2$s.class);
                    }

                    /** A fetch of the objects that match.%5$s */
                    public static %1$s<%2$s> where(%4$s) {
                        return all().where(qualifier);
                    }
                """.formatted(
                        file.type(FetchSpecification.class),
                        self,
                        marker,
                        file.type(Qualifier.class) + " qualifier" + (related ? ", " + marker : ""),
                        note));
    }

    static String classOf(Entity entity) {
        return entity.classDescription().className().orElseThrow();
    }

    static Path baseUnder(Path root, Entity entity) {
        return new SourceFile(baseOf(entity), List.of()).under(root);
    }

    private static String baseOf(Entity entity) {
        return SourceFile.packageOf(classOf(entity)) + "._" + SourceFile.simpleName(classOf(entity));
    }
}
