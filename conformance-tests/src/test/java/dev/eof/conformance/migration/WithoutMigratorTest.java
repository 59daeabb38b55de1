package dev.eof.conformance.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.DatabaseContext;
import dev.eof.access.Migration;
import dev.eof.access.ModelCheck;
import dev.eof.access.Schema;
import dev.eof.access.adaptor.Adaptor;
import dev.eof.access.adaptor.AdaptorChannel;
import dev.eof.access.adaptor.Capability;
import dev.eof.access.adaptor.TableDescription;
import dev.eof.api.UnsupportedByStoreException;
import dev.eof.conformance.fixture.Fixture;
import dev.eof.control.ObjectStoreCoordinator;
import dev.eof.testing.TestStore;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An adaptor that was written before there were migrations, with and without descriptions of its tables. */
class WithoutMigratorTest extends Versions {
    private static final String NAME = "{'name': 'name', 'type': 'string', 'width': 20}";

    private boolean describes;

    private record Earlier(Adaptor real, boolean describes) implements Adaptor {
        @Override
        public AdaptorChannel openChannel() {
            return real.openChannel();
        }

        @Override
        public Set<Capability> capabilities() {
            return real.capabilities();
        }

        @Override
        public List<TableDescription> describeTables(Predicate<TableDescription.Name> wanted) {
            return describes ? real.describeTables(wanted) : Adaptor.super.describeTables(wanted);
        }

        @Override
        public void close() {
            real.close();
        }
    }

    @Override
    Migration open(String... entities) {
        close();
        coordinator = ObjectStoreCoordinator.builder(model(url, String.join(", ", entities)))
                .store("m", DatabaseContext.provider(settings -> new Earlier(Fixture.openByUrl(settings), describes)))
                .open();
        return Migration.of(coordinator);
    }

    @ParameterizedTest
    @CsvSource({"H2, true", "H2, false", "MONGODB, true", "MONGODB, false", "CSV, true", "CSV, false"})
    void makesTablesAndRefusesOtherSteps(TestStore store, boolean withDescriptions) {
        url = store.newUrl();
        describes = withDescriptions;
        String tags = "{'name': 'tags', 'type': 'list', 'elementType': 'int'}";
        migrate(entity("Pet", "'indexes': [['name']]", NAME, tags));
        save("Pet", "name", "Rex", "tags", List.of(1));
        migrate(
                entity(
                        "Pet",
                        "",
                        NAME,
                        tags,
                        "{'name': 'twin', 'externalName': 'name', 'type': 'string', 'readOnly': true}"),
                entity("Home", ""));
        Schema.createAll(coordinator);
        migrate(entity("Toy", "'renamedFrom': 'Ball'", "{'name': 'title', 'type': 'string', 'renamedFrom': 'name'}"));
        save("Toy");
        Schema.createAll(coordinator);

        for (String next : List.of(
                entity("Pet", "", "{'name': 'title', 'type': 'string', 'renamedFrom': 'name'}"),
                entity("Pet", "", NAME, "{'name': 'legs', 'type': 'int', 'required': true, 'default': 4}"),
                entity("Animal", "'renamedFrom': 'Pet'", NAME))) {
            assertThatThrownBy(open(next)::run)
                    .isInstanceOf(UnsupportedByStoreException.class)
                    .hasMessageContaining("adaptor has no steps for migrations");
            assertThat(ModelCheck.run(coordinator).errors()).isNotEmpty();
        }
    }
}
