package dev.eof.conformance.restrictions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.eof.access.ModelCheck;
import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.GlobalID;
import dev.eof.api.Key;
import dev.eof.api.ModelException;
import dev.eof.api.ObjectNotFoundException;
import dev.eof.api.Qualifier;
import dev.eof.api.model.ModelGroup;
import dev.eof.conformance.support.GraphTest;
import dev.eof.control.EditingContext;
import dev.eof.testing.TestStore;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Foreign keys whose rows are missing, with {@code nullIfMissing} and without. */
class MissingDestinationsTest extends GraphTest {
    private static final FetchSpecification<EnterpriseObject> OFFERS = FetchSpecification.of("Offer");

    private static String model(String toOne, String toMany) {
        return """
                {"name": "supplier", "entities": [
                  {"name": "Article", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"}]},
                  {"name": "Offer", "primaryKey": ["id"],
                   "attributes": [{"name": "id", "type": "int"}, {"name": "name", "type": "string"},
                     {"name": "articleId", "type": "int"}, {"name": "articleName", "definition": "article.name"}],
                   "relationships": [{"name": "article", "destination": "Article", "joins": {"articleId": "id"},
                     "inverse": {"name": "offers", "toMany": true%s}%s}]}]}""".formatted(toMany, toOne);
    }

    private void fill(TestStore store, String json) {
        open(store, json);
        elsewhere(other -> {
            create(other, "Article", "there", "id", 1);
            create(other, "Offer", "found", "articleId", 1);
            create(other, "Offer", "lost", "articleId", 2);
            create(other, "Offer", "lost too", "articleId", 3);
            create(other, "Offer", "none");
        });
    }

    private void fillLenient(TestStore store) {
        fill(store, model(", \"nullIfMissing\": true", ""));
    }

    private void selects(Qualifier qualifier, String... names) {
        assertThat(sortedNames(context.fetch(OFFERS.where(qualifier)))).containsExactly(names);
        assertThat(sortedNames(qualifier.filter(context.fetch(OFFERS)))).containsExactly(names);
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "MONGODB", "CSV"})
    void qualifiersAgreeWithMemory(TestStore store) {
        fillLenient(store);
        selects(Qualifier.parse("article = nil"), "lost", "lost too", "none");
        selects(Qualifier.parse("article != nil"), "found");
        selects(Qualifier.parse("articleName = nil"), "lost", "lost too", "none");
        selects(Key.of("article").eq(context.faultForGlobalID(GlobalID.of("Article", 2))));
        selects(Key.of("article").eq(named("Article", "there")), "found");
    }

    @Test
    void destinationsLoadTogetherAndOnceAlsoForAChild() {
        fillLenient(TestStore.H2);
        EditingContext child = context.newChildContext();
        List<EnterpriseObject> offers = child.fetch(OFFERS);
        requests.clear();
        for (int pass = 0; pass < 2; pass++) {
            assertThat(offers.stream().filter(each -> each.valueForKey("article") != null))
                    .hasSize(1);
        }
        assertThat(requests).hasSize(1);
        child.close();
        assertThat(offers.stream().filter(each -> each.valueForKey("article") != null))
                .hasSize(1);
    }

    @Test
    void theRowKeepsItsKeyStaysEditableAndPassesTheCheck() {
        fillLenient(TestStore.H2);
        coordinator.transaction(work -> {
            EnterpriseObject offer = named(work, "Offer", "lost");
            assertThat(offer.valueForKey("article")).isNull();
            offer.takeValueForKey("edited", "name");
        });
        assertThat(stored("Offer", "edited", "articleId")).isEqualTo(2);
        assertThat(ModelCheck.run(coordinator).errors()).isEmpty();
    }

    @Test
    void theToOneFollowsItsRowAsItComesAndGoes() {
        fill(TestStore.H2, model(", \"nullIfMissing\": true", ", \"deleteRule\": \"noAction\""));
        EnterpriseObject offer = named("Offer", "lost");
        assertThat(offer.valueForKey("article")).isNull();
        coordinator.transaction(work -> create(work, "Article", "back", "id", 2));
        assertThat(offer.valueForKey("articleName")).isEqualTo("back");
        coordinator.transaction(work -> work.deleteObject(named(work, "Article", "back")));
        assertThat(offer.valueForKey("article")).isNull();

        elsewhere(other -> create(other, "Article", "again", "id", 2));
        context.refreshObject(offer);
        assertThat(offer.valueForKey("articleName")).isEqualTo("again");
        context.deleteObject(one(offer, "article"));
        context.saveChanges();
        assertThat(offer.valueForKey("article")).isNull();
        create(context, "Article", "new", "id", 2);
        assertThat(offer.valueForKey("articleName")).isEqualTo("new");
    }

    @Test
    void aNewRowMayReferToOneThatIsKnownToBeGone() {
        fillLenient(TestStore.H2);
        EnterpriseObject article = named("Article", "there");
        coordinator.transaction(work -> work.deleteObject(work.localInstanceOf(article)));
        EnterpriseObject offer = create(context, "Offer", "late", "articleId", 1);
        context.saveChanges();
        assertThat(offer.valueForKey("article")).isNull();
    }

    @Test
    void withoutItTheToOneIsAFaultThatIsNotNilAndAPathThroughItIsNull() {
        fill(TestStore.H2, model("", ", \"deleteRule\": \"noAction\""));
        selects(Qualifier.parse("article = nil"), "none");
        selects(Qualifier.parse("article != nil"), "found", "lost", "lost too");
        assertThat(sortedNames(context.fetch(OFFERS.where(Qualifier.parse("article.name = nil")))))
                .containsExactly("lost", "lost too", "none");
        assertThatThrownBy(() -> named("Offer", "lost").valueForKeyPath("article.name"))
                .isInstanceOf(ObjectNotFoundException.class);
        assertThat(ModelCheck.run(coordinator).errors()).hasSize(1);
    }

    @Test
    void itIsAModelErrorAnywhereButOnAToOneThatHoldsItsKey() {
        String lenient = ", \"nullIfMissing\": true";
        for (String json : List.of(
                model("", lenient),
                model("", lenient).replace("\"toMany\": true", "\"toMany\": false"),
                model("", "").replace("\"article.name\"", "\"article.name\"" + lenient),
                model(", \"nullIfMissing\": \"yes\"", ""))) {
            assertThatThrownBy(() -> ModelGroup.parse(json))
                    .isInstanceOf(ModelException.class)
                    .hasMessageContaining("nullIfMissing");
        }
    }
}
