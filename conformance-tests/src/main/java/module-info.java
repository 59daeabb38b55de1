import org.jspecify.annotations.NullMarked;

/** The rules that every adaptor must keep, as JUnit 5 tests. */
@NullMarked
module dev.eof.conformance {
    requires transitive dev.eof.access;
    requires transitive dev.eof.control;
    requires transitive org.junit.jupiter.api;
    requires org.assertj.core;

    exports dev.eof.conformance;

    // JUnit calls the test methods by reflection.
    opens dev.eof.conformance to
            org.junit.platform.commons;

    uses dev.eof.access.adaptor.AdaptorProvider;
}
