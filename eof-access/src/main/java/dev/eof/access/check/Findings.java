package dev.eof.access.check;

import java.util.LinkedHashSet;
import java.util.Set;

/** What a check has found so far, each thing once. */
final class Findings {
    final Set<String> errors = new LinkedHashSet<>();
    final Set<String> warnings = new LinkedHashSet<>();
}
