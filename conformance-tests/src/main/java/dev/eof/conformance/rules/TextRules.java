package dev.eof.conformance.rules;

import static dev.eof.conformance.rules.RoundTrips.kept;

import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import java.util.List;

/** Text is exact. */
final class TextRules {
    private TextRules() {}

    static Topic topic() {
        return new Topic(3, "Text")
                .rule("Equality tells case, accents and padding apart", TextRules::equality)
                .rule(
                        "Any text is kept, and compares by code point",
                        fixture -> RoundTrips.ordered(fixture, "text", HardValues.TEXTS))
                .rule(
                        "Text of the full width is kept or refused, but never cut",
                        fixture -> RoundTrips.keptOrRefused(fixture, "text", "😀".repeat(100), " ".repeat(100)))
                .rule("Text never becomes part of a command", TextRules::staysText)
                .rule("Long text is kept, and compares to its end", TextRules::longText)
                .rule("U+0000 is kept or refused", fixture -> RoundTrips.keptOrRefused(fixture, "text", "a\0b"));
    }

    private static void equality(Fixture fixture) {
        fixture.items("text", "e", "E", "e ", "é", "😀", "😁");
        fixture.items().where("text = 'e'").gives(1);
        fixture.items().where("text != 'e'").gives(2, 3, 4, 5, 6);
        fixture.items().where("text in %@", List.of("E", "😀")).gives(2, 5);
    }

    private static void staysText(Fixture fixture) {
        Object[] texts = {"' or '1'='1", "\\'; --", "$text", "{\"$ne\": null}", ":id ? <id>", "\",\"\r\n1,2"};
        kept(fixture, "text", texts);
        for (int i = 0; i < texts.length; i++) {
            fixture.items().where("text = %@", texts[i]).gives(i + 1);
        }
        fixture.edit("Item", 1, "text", "$id");
        fixture.items().where("text = %@", "$id").gives(1);
    }

    private static void longText(Fixture fixture) {
        String start = "é".repeat(70_000);
        RoundTrips.ordered(fixture, "note", List.of(start + "A", start + "B", start + "a"));
    }
}
