package dev.eof.api.model;

import org.jspecify.annotations.Nullable;

/**
 * Which classes a group's entities have.
 *
 * @param loads whether the application's classes are used at all
 * @param classPackage where the class is of an entity that names none
 */
record ClassChoice(boolean loads, @Nullable String classPackage) {
    static final ClassChoice NAMED = new ClassChoice(true, null);
    static final ClassChoice NONE = new ClassChoice(false, null);

    /** Adds a model's own package, which counts unless the application gave one. */
    ClassChoice orPackage(@Nullable String ofModel) {
        return classPackage == null ? new ClassChoice(loads, ofModel) : this;
    }

    /** A class that is optional gives way to the package. An entity with neither has its parent's class. */
    ClassDescription describe(Entity entity, Section section, String simpleName) {
        String named = section.text("className");
        boolean optional = section.flag("classOptional", false);
        if (!loads) {
            return new ClassDescription(entity, null, false);
        }
        if (classPackage != null && (named == null || optional)) {
            return new ClassDescription(entity, classPackage + "." + simpleName, false);
        }
        return new ClassDescription(entity, named, optional);
    }
}
