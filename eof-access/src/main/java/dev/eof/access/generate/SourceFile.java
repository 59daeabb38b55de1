package dev.eof.access.generate;

import dev.eof.api.EnterpriseObject;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The source of one class, in ASCII, so that it compiles under any encoding. */
final class SourceFile {
    private final String className;
    private final String packageName;
    private final StringBuilder body = new StringBuilder();
    private final Set<String> imports = new TreeSet<>();

    /** The class that each simple name stands for. */
    private final Map<String, String> meanings = new HashMap<>();

    /** The neighbours are the classes that may share its package, and so hide others of their names. */
    SourceFile(String className, Collection<String> neighbours) {
        this.className = className;
        this.packageName = packageOf(className);
        neighbours.stream()
                .filter(other -> packageOf(other).equals(packageName))
                .forEach(other -> meanings.put(simpleName(other), other));
        for (Class<?> inherited : EnterpriseObject.class.getClasses()) {
            meanings.put(inherited.getSimpleName(), inherited.getName());
        }
    }

    /** Its place under a root of sources. */
    Path under(Path root) {
        return root.resolve(className.replace('.', '/') + ".java");
    }

    String text() {
        String header = "package " + packageName + ";\n\n"
                + imports.stream().map(name -> "import " + name + ";\n").collect(Collectors.joining())
                + (imports.isEmpty() ? "" : "\n");
        return (header + body)
                .chars()
                .mapToObj(c -> c < 0x7F ? Character.toString(c) : String.format(Locale.ROOT, "\\u%04x", c))
                .collect(Collectors.joining());
    }

    void add(String text) {
        body.append(text);
    }

    /** How to write a class here: by its simple name, imported if need be, unless that means another. */
    String type(String qualifiedName) {
        String simple = simpleName(qualifiedName);
        if (!meanings.computeIfAbsent(simple, unused -> qualifiedName).equals(qualifiedName)) {
            return qualifiedName;
        }
        if (!Set.of("", "java.lang").contains(packageOf(qualifiedName))
                && !packageOf(qualifiedName).equals(packageName)) {
            imports.add(qualifiedName);
        }
        return simple;
    }

    String type(Class<?> type) {
        return type(type.getName());
    }

    static String literal(String text) {
        return text.chars()
                .mapToObj(c -> c < ' '
                        ? String.format(Locale.ROOT, "\\%03o", c)
                        : ((c == '"' || c == '\\') ? "\\" : "") + (char) c)
                .collect(Collectors.joining("", "\"", "\""));
    }

    static String simpleName(String className) {
        return className.substring(className.lastIndexOf('.') + 1);
    }

    static String packageOf(String className) {
        return className.substring(0, Math.max(0, className.lastIndexOf('.')));
    }
}
