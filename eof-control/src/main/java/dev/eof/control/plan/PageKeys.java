package dev.eof.control.plan;

import dev.eof.api.GlobalID;
import java.util.List;
import java.util.Optional;

/** The rows of a page, in the order of its sort, and the cursors of its neighbours. */
public record PageKeys(List<GlobalID> rows, Optional<String> previousCursor, Optional<String> nextCursor) {}
