package dev.eof.api;

import dev.eof.api.Qualifier.And;
import dev.eof.api.Qualifier.Comparison;
import dev.eof.api.Qualifier.Exists;
import dev.eof.api.Qualifier.Not;
import dev.eof.api.Qualifier.Or;
import dev.eof.api.internal.Limit;
import java.util.List;

/**
 * Refuses to make a qualifier that is nested too deeply, so that all code may recurse on those that exist. A level is
 * what the parser counts in the qualifier's plainest text, and so the text of every qualifier parses back.
 */
final class QualifierNesting {
    private QualifierNesting() {}

    static void require(int levels) {
        // Looking the limit up costs more than making a comparison.
        if (levels > 1 && levels > Limit.QUALIFIER_NESTING.value()) {
            throw new QueryException("Refused: " + Limit.QUALIFIER_NESTING.refusal() + ".");
        }
    }

    static int ofJunction(List<Qualifier> parts, boolean conjunction) {
        int deepest = 0;
        for (Qualifier part : parts) {
            deepest = Math.max(deepest, of(part) + (needsParentheses(part, conjunction) ? 1 : 0));
        }
        return deepest;
    }

    /** Whether a part of an "and" or an "or" would be read differently without parentheses. */
    static boolean needsParentheses(Qualifier part, boolean inConjunction) {
        return part instanceof Or or
                ? !or.qualifiers().isEmpty()
                : inConjunction && part instanceof And and && !and.qualifiers().isEmpty();
    }

    static int ofNegation(Qualifier negated) {
        return negated instanceof Comparison ? 0 : 1 + of(negated);
    }

    static int ofExists(Qualifier inner) {
        return isAll(inner) ? 0 : 1 + of(inner);
    }

    static boolean isAll(Qualifier qualifier) {
        return qualifier instanceof And and && and.qualifiers().isEmpty();
    }

    private static int of(Qualifier qualifier) {
        if (qualifier instanceof Comparison) {
            return 0;
        }
        if (qualifier instanceof Not not) {
            return ofNegation(not.qualifier());
        }
        return qualifier instanceof Exists exists
                ? ofExists(exists.qualifier())
                : ofJunction(partsOf(qualifier), qualifier instanceof And);
    }

    /** The paths of nested {@code exists} continue each other, and every step of them costs stack. */
    static void requireShortChain(String keyPath, Qualifier inner) {
        int most = Limit.QUALIFIER_NESTING.value() + Limit.KEY_PATH_DEPTH.value();
        if (KeyPaths.steps(keyPath).size() + stepsIn(inner) > most) {
            throw new QueryException("Refused: the key paths of nested 'exists' have more than " + most
                    + " steps together; the system property dev.eof.limit.keyPathDepth raises this limit.");
        }
    }

    private static int stepsIn(Qualifier qualifier) {
        if (qualifier instanceof Comparison comparison) {
            return KeyPaths.steps(comparison.keyPath()).size();
        }
        if (qualifier instanceof Exists exists) {
            return KeyPaths.steps(exists.keyPath()).size() + stepsIn(exists.qualifier());
        }
        int longest = 0;
        for (Qualifier part : qualifier instanceof Not not ? List.of(not.qualifier()) : partsOf(qualifier)) {
            longest = Math.max(longest, stepsIn(part));
        }
        return longest;
    }

    /** The parts of an "and" or an "or". */
    static List<Qualifier> partsOf(Qualifier junction) {
        return junction instanceof And and ? and.qualifiers() : ((Or) junction).qualifiers();
    }
}
