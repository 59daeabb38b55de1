package dev.eof.conformance.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.api.StoreException;
import dev.eof.testing.TestStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The SQL of a lookup is kept, and must still suit each value and the table as it is. */
class RepeatedLookupTest extends ExistingDatabase {
    private static final String BINS = """
            CREATE TABLE bin (id BIGINT PRIMARY KEY, code VARCHAR(3), shelf INT);
            INSERT INTO bin VALUES (1, 'a', 1), (2, 'A', 1), (3, 'a', 2)""";

    @ParameterizedTest
    @EnumSource(names = {"H2", "SQLITE", "POSTGRESQL", "MARIADB"})
    void eachLookupHasItsOwnValuesAndColumns(TestStore store) {
        open(store, BINS);
        assertThat(select("Bin", "code = 'too long' and shelf = 1", "id")).isEmpty();
        assertThat(select("Bin", "code = 'a' and shelf = 1", "id")).containsExactly(1L);
        assertThat(select("Bin", "code = 'A' and shelf = 1", "id")).containsExactly(2L);
        assertThat(select("Bin", "code = 'too long' and shelf = 1", "id")).isEmpty();
        assertThat(select("Bin", "shelf = 2 and code = 'a'", "id")).containsExactly(3L);
        assertThat(select("Bin", "code = 'a' and shelf = 2", "id")).containsExactly(3L);
        assertThat(select("Bin", "code = 'a' and shelf > 1", "id")).containsExactly(3L);
    }

    @Test
    void aLookupFollowsItsTable() {
        open(TestStore.POSTGRESQL, BINS);
        assertThat(select("Bin", "code = 'A'", "id")).containsExactly(2L);
        sql("ALTER TABLE bin ALTER code TYPE VARCHAR(9);\nUPDATE bin SET code = 'longer' WHERE id = 3");
        assertThat(select("Bin", "code = 'longer'", "id")).containsExactly(3L);

        sql("ALTER TABLE bin RENAME code TO \"Code\"");
        assertThatThrownBy(() -> select("Bin", "code = 'A'", "id")).isInstanceOf(StoreException.class);
        assertThat(select("Bin", "code = 'A'", "id")).containsExactly(2L);
    }
}
