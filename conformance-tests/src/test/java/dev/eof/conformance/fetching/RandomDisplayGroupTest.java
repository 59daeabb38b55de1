package dev.eof.conformance.fetching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eof.api.EnterpriseObject;
import dev.eof.api.FetchSpecification;
import dev.eof.api.Key;
import dev.eof.api.SortOrdering;
import dev.eof.conformance.support.HarbourTest;
import dev.eof.control.DatabaseDataSource;
import dev.eof.control.DetailDataSource;
import dev.eof.control.DisplayGroup;
import dev.eof.testing.TestStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Random steps on a display group and on a plain list, which must agree after each. {@code eof.sequences} multiplies them. */
class RandomDisplayGroupTest extends HarbourTest {
    private static final int SEQUENCES = 40 * Integer.getInteger("eof.sequences", 1);
    private static final int STEPS = 40;

    enum Source {
        IN_MEMORY,
        PAGED,
        DETAILS
    }

    @ParameterizedTest
    @EnumSource
    void aGroupShowsWhatAPlainListWould(Source source) {
        open(TestStore.H2, HARBOUR);
        elsewhere(other -> {
            List<EnterpriseObject> ports = List.of(create(other, "Port", "Oslo"), create(other, "Port", "Riga"));
            for (int i = 0; i < 11; i++) {
                create(other, "Ship", "ship " + (i * 7 % 11), "cargo", i, "port", ports.get(i % 3 / 2));
            }
        });
        long first = Long.getLong("eof.seed", 1) * 1_000_000;
        for (long seed = first; seed < first + SEQUENCES; seed++) {
            context = newContext();
            new Sequence(source, seed).run();
        }
    }

    private final class Sequence {
        private final Source source;
        private final Random random;
        private final List<String> steps = new ArrayList<>();
        private final List<EnterpriseObject> saved = context.fetch(FetchSpecification.of("Ship"));
        private final List<EnterpriseObject> ports = List.of(port("Oslo"), port("Riga"));
        private final List<EnterpriseObject> ships = new ArrayList<>(saved);
        private final Set<EnterpriseObject> made = new HashSet<>();
        private final PlainDisplayList plain = new PlainDisplayList(this::isThere);
        private final DisplayGroup<EnterpriseObject> group;
        private EnterpriseObject master = ports.get(0);
        private boolean paged;
        private int leastCargo;
        private boolean descending;

        Sequence(Source source, long seed) {
            this.source = source;
            this.random = new Random(seed);
            steps.add("seed " + seed);
            DatabaseDataSource<EnterpriseObject> database = DatabaseDataSource.of(context, "Ship");
            database.setPagesInStore(source == Source.PAGED);
            group = new DisplayGroup<>(source == Source.DETAILS ? DetailDataSource.of("ships") : database);
        }

        void run() {
            if (source == Source.DETAILS) {
                group.setMasterObject(master);
            }
            if (random.nextBoolean()) {
                group.onChanged(change -> group.displayedObjects());
            }
            sort(false);
            plain.batchSize = 3;
            group.setNumberOfObjectsPerBatch(3);
            fetch();
            for (int i = 0; i < STEPS; i++) {
                step();
                assertThat(List.of(
                                names(group.displayedObjects()),
                                names(group.selectedObjects()),
                                group.currentBatchIndex(),
                                (int) group.objectCount(),
                                group.batchCount()))
                        .as("batch, selection, index, count and batches after %s", steps)
                        .isEqualTo(List.of(
                                names(plain.batch()),
                                names(plain.selection),
                                plain.batchIndex,
                                plain.visible().size(),
                                plain.batchSize == 0 ? 0 : plain.lastBatch()));
            }
        }

        private boolean isThere(EnterpriseObject ship) {
            boolean exists = made.contains(ship)
                    ? context.insertedObjects().contains(ship)
                    : !context.deletedObjects().contains(ship);
            return exists && (source != Source.DETAILS || ship.valueForKey("port") == master);
        }

        private void step() {
            switch (random.nextInt(18)) {
                case 0, 1 -> turn(plain.batchIndex + 1);
                case 2 -> turn(random.nextInt(6));
                case 3 -> select();
                case 4, 5 -> insert();
                case 6, 7 -> edit("delete the selection", group::deleteSelection);
                case 8 -> editAnyShip();
                case 9, 10 -> edit("undo", context::undo);
                case 11 -> edit("redo", context::redo);
                case 16 -> edit("revert", context::revert);
                case 12 -> changeSettings();
                case 13 -> update();
                case 14 -> find();
                case 15 -> resize();
                default -> fetchOrChangeMaster();
            }
        }

        private void turn(int index) {
            steps.add("batch " + index);
            group.setCurrentBatchIndex(index);
            plain.turnTo(index);
        }

        private void select() {
            List<EnterpriseObject> some =
                    plain.batch().stream().filter(ship -> random.nextBoolean()).toList();
            steps.add("select " + names(some));
            group.selectObjects(some);
            plain.select(some);
        }

        private void insert() {
            String name = "ship " + random.nextInt(10) + "/" + ships.size();
            int at = random.nextInt(plain.batch().size() + 2) - 1;
            steps.add("insert " + name + " at " + at);
            int index = at >= 0
                    ? plain.batchStart() + at
                    : plain.selection.isEmpty()
                            ? plain.visible().size()
                            : plain.visible().indexOf(plain.selection.get(0)) + 1;
            group.insertedObjectDefaultValues().put("name", name);
            group.insertedObjectDefaultValues().put("cargo", random.nextInt(11));
            EnterpriseObject ship = at >= 0 ? group.insertNewObjectAtIndex(at) : group.insert();
            ships.add(ship);
            made.add(ship);
            plain.insert(ship, index);
        }

        private void editAnyShip() {
            EnterpriseObject ship = ships.get(random.nextInt(ships.size()));
            if (isThere(ship)) {
                edit("delete " + ship.valueForKey("name"), () -> context.deleteObject(ship));
            } else if (source == Source.DETAILS
                    && !made.contains(ship)
                    && !context.deletedObjects().contains(ship)) {
                edit("move in " + ship.valueForKey("name"), () -> ship.takeValueForKey(master, "port"));
            }
        }

        private void edit(String name, Runnable action) {
            steps.add(name);
            action.run();
            boolean wasSorted = plain.isSorted();
            if (plain.settle(source == Source.DETAILS ? present(ships) : saved)
                    && (!wasSorted || (paged && !made.isEmpty()))) {
                // An object that was away at the last sort has no one right place among inserted ones.
                assertThat(group.objectCount())
                        .as("%s", steps)
                        .isEqualTo(plain.visible().size());
                group.selectObjects(List.of());
                plain.select(List.of());
                update();
            }
        }

        private void changeSettings() {
            leastCargo = random.nextInt(3) * 3;
            group.setQualifier(Key.of("cargo").ge(leastCargo));
            sort(random.nextBoolean());
            steps.add("set " + group.qualifier() + " " + group.sortOrderings());
        }

        private void sort(boolean downwards) {
            descending = downwards;
            group.setSortOrderings(List.of(new SortOrdering("name", downwards, false)));
        }

        private void update() {
            steps.add("update");
            group.updateDisplayedObjects();
            updatePlain();
        }

        private void updatePlain() {
            arrangePlain();
            if (paged) {
                plain.selectFirstIfNone();
            }
            paged &= plain.batchSize > 0;
        }

        private void arrangePlain() {
            int least = leastCargo;
            Comparator<EnterpriseObject> byName = Comparator.comparing(ship -> (String) ship.valueForKey("name"));
            plain.arrange(
                    ship -> (Integer) ship.valueForKey("cargo") >= least, descending ? byName.reversed() : byName);
        }

        private void resize() {
            int size = random.nextInt(5);
            steps.add("batches of " + size);
            group.setNumberOfObjectsPerBatch(size);
            if (size != plain.batchSize) {
                plain.batchSize = size;
                plain.batchIndex = 1;
                updatePlain();
            }
        }

        private void find() {
            EnterpriseObject ship = ships.get(random.nextInt(ships.size()));
            steps.add("find " + ship.valueForKey("name"));
            group.selectObjects(List.of(ship));
            plain.select(List.of(ship));
            boolean listed = plain.visible().contains(ship);
            assertThat(group.displayBatchContainingSelectedObject())
                    .as("%s", steps)
                    .isEqualTo(listed);
            if (listed) {
                plain.turnTo(ship);
            }
        }

        private void fetchOrChangeMaster() {
            if (source != Source.DETAILS || random.nextBoolean()) {
                fetch();
                return;
            }
            master = ports.get(random.nextInt(2));
            steps.add("master " + master.valueForKey("name"));
            group.setMasterObject(master);
            plain.replace(present(ships));
            plain.batchIndex = 1;
            arrangePlain();
        }

        private void fetch() {
            steps.add("fetch");
            group.fetch();
            paged = source == Source.PAGED && plain.batchSize > 0;
            plain.replace(source == Source.DETAILS ? present(ships) : saved);
            arrangePlain();
            plain.selectFirstIfNone();
        }

        private List<EnterpriseObject> present(List<EnterpriseObject> objects) {
            return objects.stream().filter(this::isThere).toList();
        }
    }
}
