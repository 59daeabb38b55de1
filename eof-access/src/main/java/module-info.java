import org.jspecify.annotations.NullMarked;

/** Database contexts and channels, the model files, and the SPI for adaptors. */
@NullMarked
@SuppressWarnings("module") // The modules of the qualified exports are built later.
module dev.eof.access {
    requires transitive dev.eof.api;
    requires com.dd.plist;
    requires tools.jackson.databind;
    // Only the generator of classes needs it.
    requires static java.compiler;

    exports dev.eof.access;
    exports dev.eof.access.adaptor;
    exports dev.eof.access.eomodeld to
            dev.eof.cli;
    exports dev.eof.access.generate to
            dev.eof.cli;
    exports dev.eof.access.introspection;
    exports dev.eof.access.json to
            dev.eof.adaptor.jdbc,
            dev.eof.cli;
    exports dev.eof.access.modelfile to
            dev.eof.cli;
    exports dev.eof.access.support to
            dev.eof.adaptor.csv,
            dev.eof.adaptor.jdbc,
            dev.eof.adaptor.mongodb;

    uses dev.eof.access.adaptor.AdaptorProvider;

    provides dev.eof.api.spi.CooperatingObjectStoreProvider with
            dev.eof.access.provider.DatabaseContextProvider;
    provides dev.eof.api.spi.reader.ModelReader with
            dev.eof.access.modelfile.JsonModelReader,
            dev.eof.access.eomodeld.BundleReader;
}
