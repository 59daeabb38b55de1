package dev.eof.conformance.rules;

import static dev.eof.conformance.rules.RoundTrips.holds;
import static dev.eof.conformance.rules.RoundTrips.kept;
import static dev.eof.conformance.rules.RoundTrips.keptOrRefused;

import dev.eof.access.adaptor.Capability;
import dev.eof.conformance.differential.HardValues;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.conformance.fixture.Row;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Every type, at its limits. */
final class TypeRules {
    private TypeRules() {}

    static Topic topic() {
        return new Topic(1, "Types")
                .rule("Whole numbers keep every digit", fixture -> ordered(fixture, "whole", "big"))
                .rule("Decimals are exact, and ordered as numbers", fixture -> ordered(fixture, "price", "amount"))
                .rule("Doubles keep every bit", fixture -> ordered(fixture, "ratio"))
                .rule(
                        "Dates and times keep their values and order",
                        fixture -> ordered(fixture, "born", "clock", "moment", "stamp"))
                .rule(
                        "Booleans, UUIDs, ObjectIds and bytes keep their values and order",
                        fixture -> ordered(fixture, "flag", "token", "reference", "content"))
                .rule("Numbers compare by value, whatever their type or scale", TypeRules::numbersByValue)
                .rule("The JVM's time zone and locale change nothing", TypeRules::zoneAndLocale)
                .rule("Lists and embedded objects are kept and can be searched", TypeRules::documents)
                .rule(
                        "A long decimal is kept or refused",
                        fixture -> keptOrRefused(
                                fixture,
                                "anyDecimal",
                                new BigDecimal("1.5"),
                                new BigDecimal("1234567890123456789012345678901234567.891"),
                                new BigDecimal("1E-40")))
                .rule(
                        "Nanoseconds are kept or refused",
                        fixture -> keptOrRefused(
                                fixture,
                                "anyInstant",
                                Instant.parse("2024-01-31T13:45:00.123456Z"),
                                Instant.parse("2024-01-31T13:45:00.123456789Z")))
                .rule(
                        "NaN and infinity are kept or refused",
                        fixture -> keptOrRefused(
                                fixture, "ratio", Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY))
                .rule(
                        "Distant years are kept or refused",
                        fixture -> keptOrRefused(
                                fixture,
                                "born",
                                LocalDate.of(1, 1, 1),
                                LocalDate.of(1582, 10, 10),
                                LocalDate.of(12_345, 6, 7),
                                LocalDate.of(-44, 3, 15)));
    }

    private static void ordered(Fixture fixture, String... keys) {
        for (String key : keys) {
            RoundTrips.ordered(
                    fixture, key, HardValues.of(fixture.table("Item").entity().attribute(key)));
        }
    }

    private static void numbersByValue(Fixture fixture) {
        fixture.save(
                Row.item(1).with("whole", 2).with("big", 2L).with("price", new BigDecimal("2.00")),
                Row.item(2).with("whole", 1).with("big", 10L).with("price", new BigDecimal("9.50")));
        fixture.items().where("price = 9.5").gives(2);
        fixture.items().where("price = 9.501").gives();
        fixture.items().where("price < 9.501").gives(1, 2);
        fixture.items().where("whole > 1.5").gives(1);
        fixture.items().where("whole < 99999999999").gives(1, 2);
        fixture.items().where("whole = price").gives(1);
        fixture.items().where("big > price").gives(2);
    }

    private static void zoneAndLocale(Fixture fixture) {
        LocalDateTime inGap = LocalDateTime.parse("2024-03-10T02:30");
        Instant inOverlap = Instant.parse("2024-11-03T06:30:00Z");
        LocalDate day = LocalDate.parse("2011-12-30");
        BigDecimal price = new BigDecimal("1234.50");
        elsewhere(
                fixture,
                "America/New_York",
                "de-DE",
                writer -> writer.save(Row.item(1)
                        .with("moment", inGap)
                        .with("stamp", inOverlap)
                        .with("born", day)
                        .with("price", price)
                        .with("text", "TITLE")));
        for (String zone : List.of("America/New_York", "Pacific/Apia")) {
            elsewhere(fixture, zone, "tr-TR", reader -> {
                holds(reader, "moment", inGap);
                holds(reader, "stamp", inOverlap);
                holds(reader, "born", day);
                holds(reader, "price", price);
                reader.items()
                        .where("moment = %@ and stamp = %@ and born = %@", inGap, inOverlap, day)
                        .gives(1);
                reader.items().where("text caseInsensitiveLike 'title'").gives(1);
            });
        }
    }

    private static void elsewhere(Fixture fixture, String zone, String language, Consumer<Fixture> work) {
        TimeZone usualZone = TimeZone.getDefault();
        Locale usualLocale = Locale.getDefault();
        TimeZone.setDefault(TimeZone.getTimeZone(zone));
        Locale.setDefault(Locale.forLanguageTag(language));
        try (Fixture other = fixture.another(UnaryOperator.identity())) {
            work.accept(other);
        } finally {
            TimeZone.setDefault(usualZone);
            Locale.setDefault(usualLocale);
        }
    }

    private static void documents(Fixture fixture) {
        kept(fixture, "tags", List.of("b", "a", "b"), List.of("", "\"],"), List.of());
        fixture.items().where("tags = 'a'").gives(1);
        fixture.items().where("tags != 'a'").gives(1, 2);
        fixture.items().where("not exists(tags)").gives(3);
        kept(fixture, "place", Map.of("city", "Oslo", "floor", 2), Map.of("floor", 1), null);
        fixture.items().where("place.city = nil").gives(2, 3);
        fixture.items().orderBy("place.floor").gives(3, 2, 1);
        fixture.skipWithout(Capability.DOCUMENTS, "EOF keeps them as JSON text, and gave the right answers");
    }
}
