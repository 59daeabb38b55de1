package dev.eof.conformance.project;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.eof.adaptor.jdbc.JdbcAdaptorProvider;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The shape of the SQL adaptor, which keeps a new database to one package and one line. */
class SqlAdaptorLayersTest {
    private static final String ROOT = "dev.eof.adaptor.jdbc";
    private static final String DATABASES = ROOT + ".dialect.";

    /** Patterns for the packages' names after the root's, from the top layer down. */
    private static final List<String> LAYERS = List.of(
            "",
            "\\.(schema|migration)",
            "\\.(query|write|command)",
            "\\.database",
            "\\.connection",
            "\\.dialect\\.\\w+",
            "\\.dialect",
            "\\.alter",
            "\\.sql",
            "\\.column");

    private static final JavaClasses ADAPTOR = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ROOT);

    private static int layerOf(JavaClass type) {
        String name = type.getPackageName().substring(ROOT.length());
        return IntStream.range(0, LAYERS.size())
                .filter(layer -> name.matches(LAYERS.get(layer)))
                .findFirst()
                .orElseThrow(() -> new AssertionError(type.getPackageName() + " is in no layer"));
    }

    private static Stream<Dependency> betweenPackages() {
        return ADAPTOR.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
                .filter(use -> !use.getTargetClass()
                        .getPackageName()
                        .equals(use.getOriginClass().getPackageName()));
    }

    @Test
    void packagesUseOnlyThoseInLowerLayers() {
        assertThat(betweenPackages().toList())
                .isNotEmpty()
                .filteredOn(use -> layerOf(use.getTargetClass()) <= layerOf(use.getOriginClass()))
                .isEmpty();
    }

    @Test
    void onlyDialectsNamesADatabaseFromOutsideItsPackage() {
        assertThat(betweenPackages()
                        .filter(use -> use.getTargetClass().getPackageName().startsWith(DATABASES))
                        .map(use -> use.getOriginClass().getName()))
                .containsOnly(ROOT + ".Dialects");
    }

    @Test
    void theRootExportsOnlyTheProvider() {
        classes()
                .that()
                .resideInAPackage(ROOT)
                .and()
                .arePublic()
                .should()
                .be(JdbcAdaptorProvider.class)
                .check(ADAPTOR);
    }

    /** Each provider is loaded even in an application that lacks its driver. */
    @Test
    void providersAndSharedCodeNeedNoDriver() {
        noClasses()
                .that()
                .haveSimpleNameEndingWith("Provider")
                .or()
                .resideOutsideOfPackage(DATABASES + "*")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.sqlite..", "org.postgresql..")
                .check(ADAPTOR);
    }

    @Test
    void noStatementBypassesTheLogger() {
        onlyCaller("SqlSession", Connection.class, "createStatement|prepareStatement|prepareCall");
        onlyCaller("JdbcStatement", Statement.class, "execute.*");
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.JdbiLogging(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .areAssignableTo("org.jdbi.v3.core.statement.BaseStatement")
                .check(ADAPTOR);
    }

    private static void onlyCaller(String caller, Class<?> type, String methods) {
        DescribedPredicate<JavaAccess<?>> calls = JavaAccess.Predicates.target(nameMatching(methods))
                .and(JavaAccess.Predicates.target(owner(assignableTo(type))));
        assertThat(ADAPTOR.stream()
                        .flatMap(origin -> origin.getAccessesFromSelf().stream())
                        .filter(calls)
                        .map(access -> access.getOriginOwner().getSimpleName()))
                .containsOnly(caller);
    }
}
