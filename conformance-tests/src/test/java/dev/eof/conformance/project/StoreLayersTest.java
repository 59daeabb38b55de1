package dev.eof.conformance.project;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The packages inside the access layer and the MongoDB and CSV adaptors. */
class StoreLayersTest {
    private static final String ACCESS = "dev.eof.access";
    private static final String MONGODB = "dev.eof.adaptor.mongodb";
    private static final String CSV = "dev.eof.adaptor.csv";

    /** In a list of layers, the module's own package. */
    private static final String ROOT = "root";

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages(ACCESS, MONGODB, CSV);

    @Test
    void accessPackagesLookOnlyDownwards() {
        assertLayers(
                ACCESS,
                "provider",
                ROOT,
                "check migration introspection eomodeld generate",
                "store",
                "schema",
                "rows",
                "adaptor",
                "modelfile json naming support");
    }

    @Test
    void mongodbPackagesLookOnlyDownwards() {
        assertLayers(MONGODB, ROOT, "migration", "query write schema", "server", "filter", "codec");
    }

    @Test
    void csvPackagesLookOnlyDownwards() {
        assertLayers(CSV, ROOT, "migration", "write survey", "table", "detect", "spelling", "format", "folder");
    }

    @Test
    void supportUsesOnlyTheApi() {
        classes()
                .that()
                .resideInAPackage(ACCESS + ".support")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(ACCESS + ".support", "dev.eof.api..", "java..", "org.jspecify..")
                .check(PRODUCT);
    }

    @ParameterizedTest
    @CsvSource({MONGODB + ", MongoAdaptorProvider", CSV + ", CsvAdaptorProvider"})
    void onlyTheProviderIsPublicInAnAdaptorsRoot(String root, String provider) {
        assertThat(PRODUCT.getPackage(root).getClasses())
                .filteredOn(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .extracting(JavaClass::getSimpleName)
                .containsExactly(provider);
    }

    /** Every package of the module is in one of the layers, top first, and uses only itself and the layers below its own. */
    private static void assertLayers(String module, String... layers) {
        List<String> below = new ArrayList<>();
        for (int i = layers.length - 1; i >= 0; i--) {
            List<String> layer = Stream.of(layers[i].split(" "))
                    .map(name -> name.equals(ROOT) ? module : module + "." + name)
                    .toList();
            for (String own : layer) {
                String[] allowed = Stream.concat(Stream.of(own), below.stream()).toArray(String[]::new);
                classes()
                        .that()
                        .resideInAPackage(own)
                        .should()
                        .onlyDependOnClassesThat(
                                resideOutsideOfPackage(module + "..").or(resideInAnyPackage(allowed)))
                        .check(PRODUCT);
            }
            below.addAll(layer);
        }
        classes()
                .that()
                .resideInAPackage(module + "..")
                .should()
                .resideInAnyPackage(below.toArray(String[]::new))
                .because("a new package needs a place among the layers")
                .check(PRODUCT);
    }
}
