package dev.eof.conformance.reliability;

import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Seeded damage to text: the slips of a hand, a cut-off download, and a few pieces repeated beyond reason. */
final class Damage {
    private final Random random;
    private final List<String> pieces;

    Damage(long seed, String... pieces) {
        this.random = new Random(seed);
        this.pieces = Stream.concat(
                        Stream.of(pieces),
                        Stream.of(
                                "\"",
                                "'",
                                "\\",
                                ",",
                                ".",
                                "-",
                                " ",
                                "\n",
                                "\0",
                                "\ud800",
                                "é",
                                "1e999999999",
                                "99999999999999999999"))
                .toList();
    }

    String to(List<String> originals) {
        String text = originals.get(random.nextInt(originals.size()));
        for (int blows = 1 + random.nextInt(3); blows > 0; blows--) {
            int start = random.nextInt(text.length() + 1);
            int end = Math.min(text.length(), start + random.nextInt(12));
            text = switch (random.nextInt(10)) {
                case 0 -> text.substring(0, start);
                case 1 -> text.substring(0, start) + text.substring(start, end).repeat(3000) + text.substring(end);
                case 2 -> text.substring(0, start) + piece().repeat(5000) + text.substring(start);
                case 3, 4 -> text.substring(0, start) + text.substring(end);
                case 5, 6 -> text.substring(0, start) + piece() + text.substring(end);
                default -> text.substring(0, start) + piece() + text.substring(start);
            };
        }
        return text;
    }

    /** Replaces one string of some JSON by another value, so that the damage gets past the JSON parser. */
    String toAValue(String json, List<String> others) {
        var strings = Pattern.compile("\"[^\"]*\"").matcher(json).results().toList();
        var victim = strings.get(random.nextInt(strings.size()));
        String replacement = random.nextBoolean()
                ? strings.get(random.nextInt(strings.size())).group()
                : others.get(random.nextInt(others.size()));
        return json.substring(0, victim.start()) + replacement + json.substring(victim.end());
    }

    private String piece() {
        return pieces.get(random.nextInt(pieces.size()));
    }
}
