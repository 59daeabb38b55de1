package dev.eof.cli;

import static dev.eof.cli.ModelFixtures.create;
import static dev.eof.cli.ModelFixtures.createSchemas;
import static dev.eof.cli.ModelFixtures.eof;
import static dev.eof.cli.ModelFixtures.only;
import static dev.eof.cli.ModelFixtures.step;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.model.Entity;
import dev.eof.api.model.ModelGroup;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestServers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bundles of Project Wonder and of Apache Cayenne's tests, which are not part of this repository. */
class PublicBundlesTest {
    private static final Path DATA = Path.of("../../shared/data/eomodeld");
    private static final LocalDateTime THEN = LocalDateTime.parse("1999-03-31T20:15:00");

    @TempDir
    Path folder;

    @BeforeEach
    void requireData() {
        assumeTrue(Files.isDirectory(DATA), "the public bundles are not in ../shared/data/eomodeld");
    }

    @Test
    void everyBundleConvertsWithAllItsEntities() throws IOException {
        List<Path> bundles;
        try (Stream<Path> files = Files.walk(DATA, 2)) {
            bundles = files.filter(file -> file.toString().endsWith(".eomodeld"))
                    .sorted()
                    .toList();
        }
        assertThat(bundles).isNotEmpty();
        eof(Stream.concat(Stream.of("convert", "--output", folder.resolve("together")), bundles.stream())
                        .toArray())
                .succeeded();
        for (Path bundle : bundles) {
            eof("convert", bundle, "--output", folder).succeeded();
            Path json = folder.resolve(bundle.getFileName().toString().replace(".eomodeld", ".json"));
            List<String> entities = Stream.of(bundle.toFile().list())
                    .filter(name -> name.endsWith(".plist") && !name.endsWith("Prototypes.plist"))
                    .map(name -> name.replace(".plist", ""))
                    .toList();
            assertThat(ModelGroup.load(json).entities())
                    .map(Entity::name)
                    .containsExactlyInAnyOrderElementsOf(entities);
        }
    }

    @Test
    void builtInPrototypesStandInForWonders() {
        for (String name : List.of("Movies", "Rentals", "ERAttachment", "ERXTest", "BugTracker")) {
            eof("convert", wonder(name), "--output", folder.resolve("ours")).succeeded();
            eof("convert", wonder(name), wonder("erprototypes"), "--output", folder.resolve("theirs"))
                    .succeeded();
            assertThat(folder.resolve("ours/" + name + ".json"))
                    .hasSameTextualContentAs(folder.resolve("theirs/" + name + ".json"));
        }
    }

    @Test
    void moviesInPostgresqlAreRentedInMongodb() {
        ModelGroup models = ModelGroup.load(
                        wonder("Movies"), wonder("Rentals"), wonder("ERAttachment"), wonder("erprototypes"))
                .withUrl("Movies", TestServers.postgresql().newDatabase())
                .withUrl("Rentals", TestServers.mongodb().newDatabase())
                .withUrl("ERAttachment", "jdbc:sqlite:" + folder.resolve("attachments"));
        createSchemas(models);
        step(models, context -> {
            EnterpriseObject talent = create(
                    context,
                    "Talent",
                    "firstName",
                    "A",
                    "lastName",
                    "Director",
                    "photo",
                    create(context, "TalentPhoto", "photo", new byte[] {1}));
            EnterpriseObject movie = create(
                    context, "Movie", "title", "Tides", "dateReleased", THEN, "revenue", new BigDecimal("12.50"));
            movie.takeValueForKey(create(context, "Studio", "name", "North", "budget", BigDecimal.TEN), "studio");
            movie.takeValueForKey(create(context, "PlotSummary", "summary", "It rises."), "plotSummary");
            movie.takeValueForKey(create(context, "Voting", "runningAverage", 4.5), "voting");
            movie.takeValueForKey(attachment(context, "ERFileAttachment"), "poster");
            movie.addObjectToBothSidesOfRelationshipWithKey(talent, "directors");
            create(context, "MovieRole", "roleName", "Cameo", "movie", movie, "talent", talent);
            create(context, "Review", "review", "Wet.", "movie", movie);
            rent(context, movie);
        });
        step(models, context -> {
            EnterpriseObject rental = only(context, "Rental", "unit.video.movie.directors.lastName = 'Director'");
            assertThat(rental.valueForKeyPath("customer.creditCard.limit")).isEqualTo(new BigDecimal("10.00"));
            assertThat(rental.valueForKeyPath("customer.rentals.fees.amount"))
                    .isEqualTo(List.of(new BigDecimal("1.00")));
            EnterpriseObject movie = (EnterpriseObject) rental.valueForKeyPath("unit.video.movie");
            assertThat(Stream.of("dateReleased", "plotSummary.summary", "roles.roleName", "poster.storageType")
                            .map(movie::valueForKeyPath))
                    .containsExactly(THEN, "It rises.", List.of("Cameo"), "file");
            Entity entity = models.entity("Movie");
            assertThat(context.fetch(
                            entity.fetchSpecification("QualifierVariable").bind(Map.of("studioName", "nor*"))))
                    .containsExactly(movie);
            assertThat(context.fetch(entity.fetchSpecification("DeepFetchOneMovie")
                            .bind(Map.of("myMovie", movie.globalID().keyValues().get(0)))))
                    .containsExactly(movie);
            assertThat(context.fetchRawRows(entity.fetchSpecification("RawFetchAllMovies")))
                    .map(row -> row.get("title"))
                    .containsExactly("Tides");
            assertThat(context.fetch(models.entity("User")
                            .fetchSpecification("login")
                            .bind(Map.of("user", "guest", "password", "open"))))
                    .hasSize(1);
            context.deleteObject(rental);
            movie.takeValueForKey("Tides II", "title");
        });
        step(models, context -> {
            assertThat(context.count(FetchSpecification.of("Fee"))).isZero();
            only(context, "Video", "movie.title = 'Tides II'");
        });
    }

    private static void rent(EditingContext context, EnterpriseObject movie) {
        EnterpriseObject terms = create(
                context,
                "RentalTerms",
                "name",
                "Week",
                "checkOutLength",
                7,
                "cost",
                BigDecimal.ONE,
                "depositAmount",
                BigDecimal.ONE);
        EnterpriseObject unit = create(
                context,
                "Unit",
                "dateAcquired",
                THEN,
                "video",
                create(context, "Video", "movie", movie, "rentalTerms", terms));
        EnterpriseObject card = create(
                context,
                "CreditCard",
                "cardNumber",
                "1",
                "authorizationNum",
                "2",
                "authorizationDate",
                THEN,
                "expirationDate",
                THEN,
                "limit",
                BigDecimal.TEN);
        EnterpriseObject customer =
                create(context, "Customer", "firstName", "A", "lastName", "Viewer", "city", "Port", "creditCard", card);
        EnterpriseObject rental = create(context, "Rental", "dateOut", THEN, "unit", unit, "customer", customer);
        create(
                context,
                "Fee",
                "amount",
                BigDecimal.ONE,
                "rental",
                rental,
                "feeType",
                create(context, "FeeType", "feeType", "Late", "enabled", 1, "orderBy", 1));
        create(context, "User", "username", "guest", "password", "open", "accessLevel", 1, "customer", customer);
    }

    @ParameterizedTest
    @ValueSource(strings = {"h2", "postgresql", "mongodb"})
    void attachmentsShareOneTable(String store) {
        ModelGroup models = inStore("ERAttachment", store);
        step(models, context -> {
            EnterpriseObject stored = attachment(context, "ERDatabaseAttachment");
            stored.takeValueForKey(create(context, "ERAttachmentData", "data", new byte[] {1, 2}), "attachmentData");
            attachment(context, "ERS3Attachment").takeValueForKey(stored, "parentAttachment");
        });
        step(models, context -> {
            EnterpriseObject child = only(context, "ERAttachment", "parentAttachment != nil and available = true");
            assertThat(child.entityName()).isEqualTo("ERS3Attachment");
            assertThat(child.valueForKeyPath("parentAttachment.attachmentData.data"))
                    .isEqualTo(new byte[] {1, 2});
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"h2", "postgresql", "mongodb"})
    void employeesInheritHorizontallyAndVertically(String store) {
        ModelGroup models = inStore("ERXTest", store);
        step(models, context -> {
            EnterpriseObject company = create(context, "Company", "name", "Works");
            create(context, "Person", "firstName", "Person", "lastName", "X");
            for (String entity : List.of("EmployeeHI", "EmployeeVI")) {
                create(context, entity, "firstName", entity, "lastName", "X", "manager", false, "company", company);
            }
            EnterpriseObject employee = create(
                    context,
                    "Employee",
                    "firstName",
                    "Employee",
                    "lastName",
                    "X",
                    "manager",
                    false,
                    "company",
                    company);
            employee.addObjectToBothSidesOfRelationshipWithKey(create(context, "Role"), "roles");
            create(
                    context,
                    "Paycheck",
                    "amount",
                    BigDecimal.TEN,
                    "cashed",
                    true,
                    "paymentDate",
                    THEN,
                    "employee",
                    employee);
        });
        step(models, context -> {
            assertThat(context.fetch(FetchSpecification.of("Person")))
                    .hasSize(3)
                    .allSatisfy(person ->
                            assertThat(person.valueForKey("firstName")).isEqualTo(person.entityName()));
            for (String entity : List.of("Employee", "EmployeeHI", "EmployeeVI")) {
                assertThat(context.fetch(models.entity(entity).fetchSpecification("plebs")))
                        .map(found -> found.valueForKeyPath("company.name"))
                        .containsExactly("Works");
            }
            only(context, "Role", "employees.paychecks.cashed = true");
            only(context, "EmployeeVI", "lastName = 'X'").takeValueForKey("Y", "lastName");
        });
        step(models, context -> context.deleteObject(only(context, "EmployeeVI", "lastName = 'Y'")));
        step(
                models,
                context -> assertThat(context.count(FetchSpecification.of("Person")))
                        .isEqualTo(2));
    }

    private ModelGroup inStore(String name, String store) {
        String url = switch (store) {
            case "postgresql" -> TestServers.postgresql().newDatabase();
            case "mongodb" -> TestServers.mongodb().newDatabase();
            default -> "jdbc:h2:" + folder.resolve("db");
        };
        ModelGroup models = ModelGroup.load(wonder(name)).withUrl(name, url);
        createSchemas(models);
        return models;
    }

    private static EnterpriseObject attachment(EditingContext context, String entity) {
        return create(
                context,
                entity,
                "available",
                true,
                "proxied",
                false,
                "creationDate",
                THEN,
                "mimeType",
                "image/png",
                "originalFileName",
                "a.png",
                "size",
                2,
                "webPath",
                "/" + entity);
    }

    private static Path wonder(String name) {
        return DATA.resolve("wonder/" + name + ".eomodeld");
    }
}
