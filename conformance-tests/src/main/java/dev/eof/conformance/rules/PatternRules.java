package dev.eof.conformance.rules;

import dev.eof.conformance.fixture.Fixture;

/** The meaning of {@code like}. */
final class PatternRules {
    private PatternRules() {}

    static Topic topic() {
        return new Topic(4, "Patterns")
                .rule("like respects case, accents and padding", PatternRules::exact)
                .rule("* is any run, and ? is one code point", PatternRules::wildcards)
                .rule("Other systems' wildcards are plain characters", PatternRules::plainCharacters)
                .rule("A backslash makes the next character plain", PatternRules::escapes)
                .rule(
                        "caseInsensitiveLike ignores case in every alphabet, and nothing else",
                        PatternRules::ignoringCase);
    }

    private static void exact(Fixture fixture) {
        fixture.items("text", "abc", "ABC", "ábc", "abc ", "abc\n");
        fixture.items().where("text like 'a*'").gives(1, 4, 5);
        fixture.items().where("text like '*bc'").gives(1, 3);
        fixture.items().where("text like 'abc'").gives(1);
    }

    private static void wildcards(Fixture fixture) {
        fixture.items("text", "", "a", "😀", "\n", "ab", "a\nb");
        fixture.items().where("text like '*'").gives(1, 2, 3, 4, 5, 6);
        fixture.items().where("text like '?'").gives(2, 3, 4);
        fixture.items().where("text like '??'").gives(5);
        fixture.items().where("text like 'a*b'").gives(5, 6);
        fixture.items().where("text like ''").gives(1);
    }

    private static void plainCharacters(Fixture fixture) {
        Object[] texts = {"a+", "a.", "a%", "a_", "a[", "a[a]", "a\n", "a$", "a^", "a!", "a(", "a|", "a{1}", "aa", "a"};
        fixture.items("text", texts);
        for (int id = 1; id < texts.length; id++) {
            fixture.items().where("text like %@", "*" + texts[id - 1]).gives(id);
            fixture.items()
                    .where("text caseInsensitiveLike %@", "*" + texts[id - 1])
                    .gives(id);
        }
    }

    private static void escapes(Fixture fixture) {
        fixture.items("text", "a*", "a?", "a\\", "ab");
        fixture.items().where("text like %@", "?\\*").gives(1);
        fixture.items().where("text like %@", "?\\?").gives(2);
        fixture.items().where("text like %@", "?\\\\").gives(3);
        fixture.items().where("text like %@", "?\\b").gives(4);
    }

    private static void ignoringCase(Fixture fixture) {
        fixture.items("text", "École", "ecole", "ΟΔΟΣ", "οδος", "straße", "STRASSE", "𐐀");
        fixture.items().where("text caseInsensitiveLike 'éCO*'").gives(1);
        fixture.items().where("text caseInsensitiveLike '*οσ'").gives(3, 4);
        fixture.items().where("text caseInsensitiveLike 'STRAẞE'").gives(5);
        fixture.items().where("text caseInsensitiveLike '𐐨'").gives(7);
    }
}
