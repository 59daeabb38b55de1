package dev.eof.control;

import dev.eof.api.EnterpriseObject;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * What a display group shows at the moment: one batch of a listing, and the selection within it.
 *
 * @param <T> the objects
 */
final class Display<T extends EnterpriseObject> {
    private final Consumer<DisplayGroup.Change> onChange;

    Listing<T> listing;
    List<T> batch = List.of();
    List<T> selection = List.of();
    long count;
    int batchSize;
    int batchIndex = 1;

    /** The last selection that was asked for, which may have left the batch since. */
    private Set<T> chosen = Set.of();

    Display(Listing<T> listing, Consumer<DisplayGroup.Change> onChange) {
        this.listing = listing;
        this.onChange = onChange;
    }

    /** The position of the batch's first object in the listing. */
    long batchStart() {
        return (long) (batchIndex - 1) * batchSize;
    }

    int batchAt(long index) {
        return batchSize == 0 ? 1 : (int) (Math.max(0, index) / batchSize) + 1;
    }

    /** Moves to a batch of a listing, wrapping round at both ends. If reading it fails, nothing changes. */
    void show(Listing<T> next, int index) {
        if (index < 1 || index > batchAt(next.size() - 1)) {
            next.checkSize();
        }
        int last = batchAt(next.size() - 1);
        int wanted = index > last ? 1 : index < 1 ? last : index;
        List<T> objects = next.range((long) (wanted - 1) * batchSize, batchSize == 0 ? Integer.MAX_VALUE : batchSize);
        if (wanted > batchAt(next.size() - 1)) {
            show(next, batchAt(next.size() - 1));
            return;
        }
        listing = next;
        batch = List.copyOf(objects);
        count = next.size();
        batchIndex = wanted;
    }

    /** Reads the batch again, or the last one if the listing has become too short. */
    void showSameBatch() {
        show(listing, Math.min(batchIndex, batchAt(listing.size() - 1)));
    }

    /** Goes to the batch of the last chosen objects and selects them. False if the listing has none of them. */
    boolean showChosen() {
        if (chosen.isEmpty() ? !selection.isEmpty() : selection.stream().anyMatch(chosen::contains)) {
            return true;
        }
        for (T object : chosen) {
            long index = listing.indexOf(object);
            if (index >= 0) {
                show(listing, batchAt(index));
                announce(chosen);
                return true;
            }
        }
        return false;
    }

    /** Whether the batch has objects, and none of them is selected. */
    boolean lacksSelection() {
        return !batch.isEmpty() && Collections.disjoint(new HashSet<>(selection), batch);
    }

    void choose(Collection<? extends T> objects) {
        chosen = new LinkedHashSet<>(objects);
        select(chosen);
    }

    /** Tells of a new batch, in which what was selected stays so. */
    void announce() {
        announce(selection);
    }

    void announce(Collection<T> toSelect) {
        select(new HashSet<>(toSelect));
        onChange.accept(DisplayGroup.Change.OBJECTS);
    }

    private void select(Set<T> wanted) {
        List<T> next = batch.stream().filter(wanted::contains).toList();
        if (!next.equals(selection)) {
            selection = next;
            onChange.accept(DisplayGroup.Change.SELECTION);
        }
    }
}
