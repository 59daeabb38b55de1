import org.jspecify.annotations.NullMarked;

/** Writes enterprise objects with Jackson. */
@NullMarked
module dev.eof.jackson {
    requires transitive dev.eof.control;
    requires transitive tools.jackson.databind;

    exports dev.eof.jackson;

    provides tools.jackson.databind.JacksonModule with
            dev.eof.jackson.EnterpriseObjectsModule;
}
