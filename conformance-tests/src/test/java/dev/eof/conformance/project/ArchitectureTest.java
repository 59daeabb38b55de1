package dev.eof.conformance.project;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.eof.api", "dev.eof.control", "dev.eof.access", "dev.eof.adaptor");

    @Test
    void controlAndAccessMeetOnlyInTheApi() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("api")
                .definedBy("dev.eof.api..")
                .layer("control")
                .definedBy("dev.eof.control..")
                .layer("access")
                .definedBy("dev.eof.access..")
                .layer("adaptors")
                .definedBy("dev.eof.adaptor..")
                .whereLayer("control")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("adaptors")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("access")
                .mayOnlyBeAccessedByLayers("adaptors")
                .check(PRODUCT);
        slices().matching("dev.eof.adaptor.(*)..")
                .should()
                .notDependOnEachOther()
                .check(PRODUCT);
    }

    @Test
    void apiAndControlKnowNeitherSqlNorAnyLibrary() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.eof.api..", "dev.eof.control..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.sql..", "javax..", "tools..", "com..", "de..", "org.bson..", "org.jdbi..")
                .check(PRODUCT);
    }

    @Test
    void eachPackageOfControlKnowsOnlyThoseBelowIt() {
        Map<String, String> known = Map.ofEntries(
                Map.entry("restriction", ""),
                Map.entry("store", ""),
                Map.entry("objects", "restriction"),
                Map.entry("plan", "store restriction"),
                Map.entry("journal", "store"),
                Map.entry("links", "objects"),
                Map.entry("edits", "objects links"),
                Map.entry("loading", "objects links edits plan store restriction"),
                Map.entry("properties", "objects links edits loading restriction"),
                Map.entry("save", "objects links edits loading properties journal store restriction"),
                Map.entry("bulk", "objects links edits loading properties plan journal store save restriction"));
        known.forEach((name, below) -> noClasses()
                .that()
                .resideInAPackage("dev.eof.control." + name)
                .should()
                .dependOnClassesThat(resideInAPackage("dev.eof.control..")
                        .and(not(resideInAnyPackage(Stream.of((name + " " + below).split(" "))
                                .map(each -> "dev.eof.control." + each)
                                .toArray(String[]::new)))))
                .check(PRODUCT));
        assertThat(PRODUCT.getPackage("dev.eof.control").getSubpackages())
                .extracting(JavaPackage::getRelativeName)
                .containsExactlyInAnyOrderElementsOf(known.keySet());
    }

    @Test
    void packagesFormNoCycles() {
        slices().matching("dev.eof.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void noStaticFieldCanBeAssigned() {
        fields().that().areStatic().should().beFinal().check(PRODUCT);
    }
}
