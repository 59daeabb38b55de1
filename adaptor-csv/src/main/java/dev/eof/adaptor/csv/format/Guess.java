package dev.eof.adaptor.csv.format;

import java.util.Map;

/**
 * Something that was concluded from the look of a file, and that its user should hear of.
 *
 * @param remark sentences that name the place, the conclusion and the setting that overrules it
 * @param settings what a model must say for the file to be read in the same way again
 */
public record Guess(String remark, Map<String, String> settings) {

    public Guess(String remark) {
        this(remark, Map.of());
    }
}
