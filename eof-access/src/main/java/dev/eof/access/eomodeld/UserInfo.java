package dev.eof.access.eomodeld;

import dev.eof.access.modelfile.NodeBuilder;
import dev.eof.api.internal.SafeUrl;
import dev.eof.api.internal.SettingNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Carries over the {@code userInfo} of one part of a bundle, without the editor's notes and without secrets. */
final class UserInfo {
    private static final Set<String> BOOKKEEPING = Set.of("_EntityModeler", "modificationDate");
    private static final int DEEPEST = 32;

    /** A user and a password before a host, as Oracle's tools and URLs without a scheme have them. */
    private static final Pattern ACCOUNT = Pattern.compile("(?!mailto:)[\\w.$#-]++[/:](?!/)[^\\s@]++@\\S");

    private static final Pattern SETTING = Pattern.compile("(?<!\\w)(\\w++)=");

    private final String location;
    private final List<String> leftOut = new ArrayList<>();

    private UserInfo(String location) {
        this.location = location;
    }

    /** An object with the key {@code userInfo}, or with none if there is nothing to keep. */
    static NodeBuilder of(Plist source, String subject, Set<String> warnings) {
        Map<String, Object> values = source.dictionary("userInfo").values(DEEPEST);
        values.keySet().removeAll(BOOKKEEPING);
        UserInfo info = new UserInfo(source.location());
        NodeBuilder node = new NodeBuilder(source.location()).putIf(!values.isEmpty(), "userInfo", info.safe(values));
        if (!info.leftOut.isEmpty()) {
            warnings.add(source.about(
                    subject, "its userInfo loses what may hold a password: " + String.join(", ", info.leftOut)));
        }
        return node;
    }

    static boolean isIn(Plist source) {
        return !BOOKKEEPING.containsAll(source.dictionary("userInfo").keys());
    }

    private Object safe(Object value) {
        if (value instanceof List<?> items) {
            return items.stream().map(this::safe).toList();
        }
        if (!(value instanceof Map<?, ?> entries)) {
            return value;
        }
        NodeBuilder node = new NodeBuilder(location);
        entries.forEach((key, entry) -> {
            if (isSecret(key.toString(), entry)) {
                leftOut.add(key.toString());
            } else {
                node.put(key.toString(), safe(entry));
            }
        });
        return node;
    }

    /** A flag such as {@code isPassword = YES} describes an attribute, and is no secret. */
    private static boolean isSecret(String key, Object value) {
        if (value instanceof List<?> items) {
            return items.stream().anyMatch(item -> isSecret(key, item));
        }
        return value instanceof String text
                && (SafeUrl.mayHoldPassword(text)
                        || ACCOUNT.matcher(text).lookingAt()
                        || SETTING.matcher(text).results().anyMatch(name -> SettingNames.hasSecretWord(name.group(1)))
                        || (SettingNames.hasSecretWord(key) && !text.matches("(?i)y|n|yes|no|true|false|")));
    }
}
