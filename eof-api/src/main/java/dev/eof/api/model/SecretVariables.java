package dev.eof.api.model;

import dev.eof.api.internal.SafeUrl;
import dev.eof.api.internal.SettingNames;
import dev.eof.api.internal.Variables;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;

/** Puts variables in the place of one connection's secrets. Different secrets of its URL get different names. */
final class SecretVariables {
    private final String prefix;
    private final Map<String, String> bySecret = new HashMap<>();
    private final Map<String, Integer> uses = new HashMap<>();

    SecretVariables(String prefix) {
        this.prefix = prefix;
    }

    /** The value of a setting as a model may hold it. */
    String setting(String key, String value) {
        // Oracle's driver takes a password after the user's name and a slash.
        boolean isAccount = key.equals("user") && value.matches("(?s)[\\w.$#]+/.+");
        if (isAccount || (SettingNames.isSecret(key) && !value.isEmpty())) {
            return variable(value, key);
        }
        String text = withoutSecretDefaults(value);
        if (!key.equals("url") && !SafeUrl.mayHoldPassword(text)) {
            return text;
        }
        SafeUrl url = new SafeUrl(text);
        if (url.withheld().stream().anyMatch(part -> part.kind() == SafeUrl.Kind.UNREADABLE)) {
            return variable(text, key);
        }
        return url.with((part, secret) -> bySecret.computeIfAbsent(secret, unnamed -> {
            int use = uses.merge(part.name(), 1, Integer::sum);
            return variable(secret, part.name() + (use == 1 ? "" : use));
        }));
    }

    /** A secret that is a variable already keeps its name, and loses its default. */
    private String variable(String secret, String name) {
        Matcher variable = Variables.FORM.matcher(secret);
        String word = variable.matches()
                ? variable.group(1)
                : (prefix + "_" + name).toUpperCase(Locale.ROOT).replaceAll("\\W+", "_");
        return "${" + word + "}";
    }

    static String withoutSecretDefaults(String text) {
        return Variables.FORM.matcher(text).replaceAll(match -> {
            String fallback = match.group(2);
            boolean secret =
                    fallback != null && !new SafeUrl(fallback).withheld().isEmpty();
            return Matcher.quoteReplacement(secret ? "${" + match.group(1) + "}" : match.group());
        });
    }
}
