package dev.eof.adaptor.jdbc.connection;

import dev.eof.adaptor.jdbc.sql.SqlSession;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Decides who may take a connection from EOF's own pool. Thread-safe.
 *
 * <p>A thread that holds none waits, in order of arrival, until fewer than the pool's size are in use. A thread that
 * holds one never waits here. Even a reserve that such threads shared could deadlock, since its user may be waiting for
 * a row that the next in line has locked.
 */
final class Admission {
    private final int size;
    private final long waitMillis;
    private final List<Ticket> admitted = new ArrayList<>();
    private final Queue<Ticket> waiting = new ArrayDeque<>();
    private int admittedStreams;

    Admission(int size, long waitMillis) {
        this.size = size;
        this.waitMillis = waitMillis;
    }

    /** Returns a place, which the caller gives up. Throws at the timeout, or on an interrupt, whose flag stays set. */
    SqlSession.Place enter(Connections.Use use) throws SQLException {
        Ticket ticket = new Ticket(use == Connections.Use.STREAM);
        if (admitOrQueue(ticket)) {
            return ticket;
        }
        try {
            if (ticket.called.await(waitMillis, TimeUnit.MILLISECONDS)) {
                return ticket;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        leave(ticket);
        throw new SQLTransientConnectionException("no connection became free");
    }

    private synchronized boolean admitOrQueue(Ticket ticket) {
        if (hasRoomFor(ticket) || admitted.stream().anyMatch(other -> other.holder == ticket.holder)) {
            admit(ticket);
            return true;
        }
        waiting.add(ticket);
        return false;
    }

    /**
     * Streams alone never shut out other work. One of them may have been handed to the thread that asks, which does
     * not show until that thread reads more rows.
     */
    private boolean hasRoomFor(Ticket ticket) {
        return admitted.size() < size || (!ticket.streams && admitted.size() == admittedStreams);
    }

    private void admit(Ticket ticket) {
        admitted.add(ticket);
        admittedStreams += ticket.streams ? 1 : 0;
    }

    /** Others are woken outside the lock, since a woken thread often takes the processor from the one that woke it. */
    private void leave(Ticket ticket) {
        passOn(ticket).forEach(next -> next.called.countDown());
    }

    /** Gives the tickets that are admitted in the place of one that leaves. */
    private synchronized List<Ticket> passOn(Ticket ticket) {
        if (!admitted.remove(ticket)) {
            waiting.remove(ticket);
            return List.of();
        }
        List<Ticket> successors = new ArrayList<>();
        admittedStreams -= ticket.streams ? 1 : 0;
        for (Iterator<Ticket> line = waiting.iterator(); line.hasNext(); ) {
            Ticket next = line.next();
            if (hasRoomFor(next)) {
                line.remove();
                admit(next);
                successors.add(next);
            }
        }
        return successors;
    }

    private final class Ticket implements SqlSession.Place {
        private final boolean streams;
        private final CountDownLatch called = new CountDownLatch(1);
        private volatile Thread holder = Thread.currentThread();

        Ticket(boolean streams) {
            this.streams = streams;
        }

        @Override
        public void claim() {
            holder = Thread.currentThread();
        }

        @Override
        public void giveUp() {
            leave(this);
        }
    }
}
