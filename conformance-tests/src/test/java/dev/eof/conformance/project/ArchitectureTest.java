package dev.eof.conformance.project;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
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
    void packagesFormNoCycles() {
        slices().matching("dev.eof.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void noStaticFieldCanBeAssigned() {
        fields().that().areStatic().should().beFinal().check(PRODUCT);
    }
}
