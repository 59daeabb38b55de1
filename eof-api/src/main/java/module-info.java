import org.jspecify.annotations.NullMarked;

/** The words that editing contexts and stores share: objects, qualifiers, models and the store SPI. */
@NullMarked
@SuppressWarnings("module") // The modules named in the qualified export are compiled after this one.
module dev.eof.api {
    requires static transitive org.jspecify;

    exports dev.eof.api;
    exports dev.eof.api.model;
    exports dev.eof.api.spi;
    exports dev.eof.api.spi.reader;
    exports dev.eof.api.value;
    exports dev.eof.api.internal to
            dev.eof.control,
            dev.eof.access,
            dev.eof.adaptor.csv,
            dev.eof.adaptor.jdbc,
            dev.eof.adaptor.mongodb,
            dev.eof.cli;
    exports dev.eof.api.exchange to
            dev.eof.control,
            dev.eof.access;

    uses dev.eof.api.spi.reader.ModelReader;
}
