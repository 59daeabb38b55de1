package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.Qualifier;
import dev.eof.api.exchange.KeyChangeLog;
import dev.eof.api.model.Entity;
import dev.eof.control.bulk.BulkChanges;
import dev.eof.control.edits.Arrivals;
import dev.eof.control.edits.Editor;
import dev.eof.control.edits.JoinedSaves;
import dev.eof.control.edits.ObjectStates;
import dev.eof.control.edits.WriteRules;
import dev.eof.control.links.LinkIndex;
import dev.eof.control.loading.Faults;
import dev.eof.control.loading.FetchedObjects;
import dev.eof.control.loading.MemberLists;
import dev.eof.control.loading.Navigator;
import dev.eof.control.loading.Prefetcher;
import dev.eof.control.loading.References;
import dev.eof.control.loading.Refresher;
import dev.eof.control.loading.Session;
import dev.eof.control.loading.StoreAccess;
import dev.eof.control.objects.IdentityMap;
import dev.eof.control.objects.ManagedObject;
import dev.eof.control.objects.Scope;
import dev.eof.control.properties.DeleteRules;
import dev.eof.control.properties.JoinRows;
import dev.eof.control.properties.KeyWriter;
import dev.eof.control.properties.Properties;
import dev.eof.control.properties.RelationshipEditor;
import dev.eof.control.properties.RelationshipList;
import dev.eof.control.save.BulkTransaction;
import dev.eof.control.save.ChangeInspector;
import dev.eof.control.save.DeferredCommit;
import dev.eof.control.save.ExpectedVersions;
import dev.eof.control.save.SaveParts;
import dev.eof.control.save.Saver;
import dev.eof.control.store.Cleanup;
import dev.eof.control.store.Stores;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds the parts of one editing context from the bottom up, and runs the steps that take several of them. Each part is
 * given only those below it, and its peer in the parent.
 */
final class ContextParts {
    final Scope scope;
    final IdentityMap identities;
    final ObjectStates states;
    final Faults faults;
    final Editor editor;
    final Prefetcher prefetcher;
    final Refresher refresher;
    final Session session;
    final DeleteRules deleteRules;
    final ExpectedVersions versions;
    final ChangeInspector inspector;
    final BulkTransaction bulk;
    final DeferredCommit deferred;
    final Saver saver;
    final OpenStreams streams;
    final ContextLocks locks;
    final ContextSaves saves;

    private final Stores stores;
    private final FetchedObjects.Intake intake;
    private final SaveParts saveParts;
    private final JoinedSaves joinedSaves;

    ContextParts(Scope scope, ObjectStoreCoordinator coordinator, @Nullable ContextParts parent) {
        this.scope = scope;
        this.stores = coordinator.stores;
        this.streams = parent == null ? new OpenStreams() : parent.streams;
        FetchedObjects.Intake above = parent == null ? null : parent.intake;
        KeyChangeLog log = stores.snapshots.log();

        identities = new IdentityMap(scope, stores.models, above == null ? null : above.identities());
        LinkIndex links = new LinkIndex(above == null ? null : above.links());
        states = new ObjectStates(identities, links);
        Arrivals arrivals = new Arrivals(scope, states, above == null ? null : above.arrivals());
        joinedSaves = new JoinedSaves(scope, identities, states, arrivals, parent == null ? null : parent.joinedSaves);

        StoreAccess access =
                new StoreAccess(scope, stores, coordinator.settings, above == null ? null : above.access());
        intake = new FetchedObjects.Intake(scope, identities, links, arrivals, access, above);
        faults = new Faults(intake, parent == null ? null : parent.faults);
        editor = new Editor(scope, states, faults, new WriteRules(faults, access::comparesRows));
        MemberLists lists =
                new MemberLists(intake, states, faults, log, parent == null ? null : parent.saveParts.lists());
        References references = new References(
                intake, states, faults, lists, log, parent == null ? null : parent.saveParts.references());
        Navigator navigator = new Navigator(faults, references, lists);
        prefetcher = new Prefetcher(intake, faults, lists, navigator);
        refresher = new Refresher(
                intake, states, editor, faults, lists, references, parent == null ? null : parent.refresher);
        session =
                new Session(intake, states, faults, lists, prefetcher, stores, parent == null ? null : parent.session);

        KeyWriter keys = new KeyWriter(editor, references, lists);
        deleteRules = new DeleteRules(editor, navigator, keys);
        JoinRows joinRows = new JoinRows(intake, editor, lists, keys, deleteRules);
        RelationshipEditor relationships = new RelationshipEditor(faults, navigator, keys, joinRows);

        bulk = new BulkTransaction(intake, stores, coordinator.journal, coordinator.settings.maxPlanKeys());
        deferred = new DeferredCommit(scope, stores, coordinator.journal, bulk);
        saveParts = new SaveParts(
                intake,
                states,
                editor,
                faults,
                references,
                lists,
                navigator,
                keys,
                deleteRules,
                joinRows,
                bulk,
                deferred,
                parent == null ? null : parent.saveParts);
        versions = new ExpectedVersions(saveParts, refresher, parent == null ? null : parent.versions);
        inspector = new ChangeInspector(saveParts);
        saver = new Saver(saveParts, stores, coordinator.journal, joinedSaves, versions, coordinator.saveListeners);

        locks = new ContextLocks(scope, session, stores);
        saves = new ContextSaves(this);

        faults.fillMissingWith(refresher::fillMissing);
        session.onWritingCommand(versions::beforeWritingCommand);
        scope.connect(
                new Properties(
                        faults, keys, new RelationshipList.Parts(editor, links, lists, navigator, relationships)),
                () -> {
                    arrivals.settleKeys();
                    joinedSaves.catchUp();
                });
    }

    /** Runs work for the one thread that has the context, which must be open. */
    <T> T use(Supplier<T> work) {
        return scope.guarded(() -> {
            scope.requireOpen();
            return scope.underTerms(work);
        });
    }

    void run(Runnable work) {
        use(() -> {
            work.run();
            return true;
        });
    }

    EnterpriseObject create(String entityName) {
        ManagedObject object = identities.blank(stores.models.entity(entityName), null);
        editor.step(() -> editor.insert(object));
        return object.object();
    }

    void insert(EnterpriseObject instance) {
        ManagedObject object = ManagedObject.from(instance) != null
                ? scope.managed(instance)
                : identities.blank(stores.models.entityForClass(instance.getClass()), instance);
        editor.step(() -> editor.insert(object));
    }

    void refaultUnedited() {
        identities.storedObjects(entity -> true).stream()
                .filter(object -> !object.isEdited())
                .forEach(refresher::refaultAlone);
    }

    BulkChanges bulkChanges() {
        return new BulkChanges(saveParts, stores, session, versions);
    }

    /** Goes up when an object may have come, gone or moved between lists, here or in another context. Empty once closed. */
    OptionalLong graphVersion() {
        return scope.isClosed()
                ? OptionalLong.empty()
                : scope.guarded(() -> {
                    session.catchUpIfRestricted();
                    return OptionalLong.of(intake.links().structureVersion()
                            + stores.snapshots.log().version());
                });
    }

    void restrict(Entity entity, Qualifier qualifier, boolean guardsWrites) {
        saveParts.lists().restrictionKeeper().restrict(entity, qualifier, guardsWrites);
        session.catchUpIfRestricted();
    }

    /** Goes up when any context of the coordinator saves rows of an entity. */
    long storedVersion(Entity entity) {
        return stores.snapshots.log().versionOf(entity);
    }

    void revert() {
        bulk.requireNotRunning();
        refresher.revert();
        versions.clear();
        bulk.revert();
        // The locks of a managed transaction are in the store transactions that hold its saves.
        if (scope.terms == null) {
            locks.release();
        }
    }

    void close() {
        scope.guarded(() -> {
            if (!scope.isClosed()) {
                Cleanup.all(
                        List.<Runnable>of(scope::close, streams::closeOrphans, bulk::abandon, locks::release),
                        Runnable::run);
            }
            return true;
        });
    }
}
