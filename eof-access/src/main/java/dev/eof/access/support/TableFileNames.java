package dev.eof.access.support;

import java.util.List;

/** The extensions of files that hold a table, which a user may name with or without them. */
public final class TableFileNames {

    /** In the order in which a table's file is looked for. */
    public static final List<String> EXTENSIONS = List.of(".csv", ".tsv", ".csv.gz", ".tsv.gz", ".txt", ".txt.gz");

    private TableFileNames() {}

    public static boolean hasExtension(String name) {
        return withoutExtension(name).length() < name.length();
    }

    /** The name without one of the extensions, in any case. */
    public static String withoutExtension(String name) {
        for (String extension : EXTENSIONS) {
            int at = name.length() - extension.length();
            if (at > 0 && name.regionMatches(true, at, extension, 0, extension.length())) {
                return name.substring(0, at);
            }
        }
        return name;
    }
}
