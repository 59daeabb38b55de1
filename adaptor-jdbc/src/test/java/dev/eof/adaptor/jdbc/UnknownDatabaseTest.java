package dev.eof.adaptor.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.api.ConstraintException;
import dev.eof.api.LockException;
import dev.eof.testing.TestStore;
import org.junit.jupiter.api.Test;

/** A database without a dialect may derive from one that has, and use its error codes. HSQLDB signals them here. */
class UnknownDatabaseTest {
    @Test
    void aDeadlockInPostgresqlsCodeAbortsTheTransaction() {
        assertThat(failureOf("40P01"))
                .isInstanceOfSatisfying(
                        LockException.class, e -> assertThat(e.isTimeout()).isFalse());
    }

    @Test
    void aLockTimeoutInPostgresqlsCodeIsATimeout() {
        assertThat(failureOf("55P03"))
                .isInstanceOfSatisfying(
                        LockException.class, e -> assertThat(e.isTimeout()).isTrue());
    }

    @Test
    void aMissingParentInH2sCodeBreaksAForeignKey() {
        assertThat(failureOf("23506"))
                .isInstanceOfSatisfying(
                        ConstraintException.class,
                        e -> assertThat(e.kind()).isEqualTo(ConstraintException.Kind.FOREIGN_KEY));
    }

    private static Throwable failureOf(String sqlState) {
        try (Adaptor adaptor = SqlStores.open(TestStore.HSQLDB);
                AdaptorChannel channel = adaptor.openChannel()) {
            channel.evaluateExpression("CREATE PROCEDURE refuse() SIGNAL SQLSTATE '" + sqlState + "'");
            return catchThrowable(() -> channel.evaluateExpression("CALL refuse()"));
        }
    }
}
