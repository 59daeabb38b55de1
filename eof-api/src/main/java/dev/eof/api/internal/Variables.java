package dev.eof.api.internal;

import java.util.regex.Pattern;

/** The syntax of the variables in a model's connection. */
public final class Variables {
    /** The first group is the name, and the second the default if there is one. */
    public static final Pattern FORM = Pattern.compile("\\$\\{([^}:]+)(?::-([^}]*))?}");

    /** No variable has this name, so its default always applies. */
    private static final String DOLLAR = "${$:-$}";

    private Variables() {}

    /** The setting that gives exactly this text when its variables are replaced. */
    public static String literal(String text) {
        return text.replace("${", DOLLAR + "{");
    }
}
