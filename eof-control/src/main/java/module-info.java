import org.jspecify.annotations.NullMarked;

/** Editing contexts, the coordinator that joins stores into one graph, and display groups. */
@NullMarked
module dev.eof.control {
    requires transitive dev.eof.api;
    requires jdk.jfr;

    exports dev.eof.control;

    uses dev.eof.api.spi.CooperatingObjectStoreProvider;
}
