package dev.eof.control.journal;

import dev.eof.api.StoreException;
import dev.eof.api.exchange.SaveEffects;
import dev.eof.api.exchange.SavePolicy;
import dev.eof.control.journal.JournalTables.Entry;
import dev.eof.control.store.OpenStore;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Names in a journal entry the transactions that hold its writes, where a store would keep them after their writer has
 * died. Each is a comment at the entry's start, which a release that does not know them passes over.
 */
final class FollowerTransactions {
    private FollowerTransactions() {}

    /** The lines to put before an entry's changes. */
    static String write(List<Participant> followers) {
        return followers.stream()
                .flatMap(
                        follower -> SaveEffects.of(follower.transaction)
                                .transactionName()
                                .map(name -> prefix(follower.store) + name + "\n")
                                .stream())
                .collect(Collectors.joining());
    }

    /**
     * Ends the transaction that holds a store's share. A writer that is only slow loses nothing by that, since it then
     * applies the share as recovery does.
     */
    static void abort(Entry entry, OpenStore store) {
        SavePolicy policy = store.savePolicy();
        String prefix = prefix(store);
        for (String line :
                entry.changes().lines().takeWhile(each -> each.startsWith("#")).toList()) {
            try {
                if (policy != null && line.startsWith(prefix)) {
                    policy.abortTransaction(line.substring(prefix.length()));
                }
            } catch (StoreException e) {
                Journal.warn("Recovery must wait for " + store + " to end a transaction of the save " + entry.id()
                        + ". " + e.getMessage());
            }
        }
    }

    private static String prefix(OpenStore store) {
        return "#transaction " + URLEncoder.encode(store.name(), StandardCharsets.UTF_8) + " ";
    }
}
