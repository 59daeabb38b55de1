package dev.eof.conformance.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.opentest4j.TestAbortedException;

/**
 * Fails a rule of the kit unless it is skipped exactly as {@code skipped-rules.txt} says. The kit itself skips a rule
 * whenever a store refuses a value or disclaims a capability, so a store that lost an ability would still pass it.
 */
final class PinnedSkips implements InvocationInterceptor {
    private final TestStore store;
    private final String listedAs;
    private final Map<String, String> reasonsByRule;

    /** Takes the lines of the list that have {@code listedAs} among their stores. */
    PinnedSkips(TestStore store, String listedAs) {
        this.store = store;
        this.listedAs = listedAs;
        this.reasonsByRule = contentOf(PinnedSkips.class.getResource("skipped-rules.txt"), UTF_8)
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split(" *\\| *"))
                .filter(cells -> List.of(cells[2].split(", ")).contains(listedAs))
                .collect(Collectors.toMap(cells -> cells[0], cells -> cells[1]));
    }

    @Override
    public void interceptDynamicTest(
            Invocation<Void> rule, DynamicTestInvocationContext unused, ExtensionContext context) throws Throwable {
        String name = context.getDisplayName();
        String listed = reasonsByRule.get(name.split(" ", 2)[0]);
        try {
            rule.proceed();
        } catch (TestAbortedException skip) {
            // A missing server skips every rule, and needs no entry. In that case this call throws the same skip again.
            store.newUrl();
            String reason = skip.getMessage().replace("Assumption failed: ", "").split(": ", 2)[0];
            assertThat(reason)
                    .as("why %s skips rule %s, as skipped-rules.txt lists it", listedAs, name)
                    .isEqualTo(listed);
            throw skip;
        }
        assertThat(listed)
                .as("the entry in skipped-rules.txt for %s, which passes rule %s", listedAs, name)
                .isNull();
    }
}
