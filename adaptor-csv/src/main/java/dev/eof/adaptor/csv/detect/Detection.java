package dev.eof.adaptor.csv.detect;

import dev.eof.adaptor.csv.format.Guess;
import dev.eof.adaptor.csv.format.Layout;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file's layout, and how it was come by.
 *
 * @param guesses what the user should hear of
 * @param secondTry another quoting that the top of the file allows, in case a later row cannot be read with this one
 */
public record Detection(
        Layout layout, List<Guess> guesses, @Nullable Guess secondTry) {}
