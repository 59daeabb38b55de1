import org.jspecify.annotations.NullMarked;

/** A demo application, and an adaptor to copy from. */
@NullMarked
module dev.eof.examples {
    requires dev.eof.access;
    requires dev.eof.control;
    requires tools.jackson.databind;

    provides dev.eof.access.adaptor.AdaptorProvider with
            dev.eof.examples.jsonlines.JsonLinesProvider;
}
