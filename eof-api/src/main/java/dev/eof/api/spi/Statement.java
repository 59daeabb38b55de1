package dev.eof.api.spi;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request as listeners see it.
 *
 * @param text the request in the store's language, without any value from a row or a qualifier
 * @param values those values
 */
public record Statement(String text, List<@Nullable Object> values) {}
