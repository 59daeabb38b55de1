package dev.eof.conformance.rules;

import dev.eof.conformance.fixture.Fixture;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The rules about one subject, numbered in the order in which they are added. */
public final class Topic {
    /** A numbered promise, and its check, which starts from an empty store. */
    public record Rule(String name, Consumer<Fixture> check) {}

    private final int number;
    private final String title;
    private final List<Rule> rules = new ArrayList<>();

    Topic(int number, String title) {
        this.number = number;
        this.title = title;
    }

    /** New rules go last, so that the others keep their numbers. */
    Topic rule(String promise, Consumer<Fixture> check) {
        rules.add(new Rule(number + "." + (rules.size() + 1) + " " + promise, check));
        return this;
    }

    public String name() {
        return number + " " + title;
    }

    public List<Rule> rules() {
        return List.copyOf(rules);
    }
}
