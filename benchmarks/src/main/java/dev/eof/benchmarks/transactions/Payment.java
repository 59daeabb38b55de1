package dev.eof.benchmarks.transactions;

/** One transaction's input. Payments that follow each other go to different accounts, so threads rarely conflict. */
record Payment(long id, long accountId, long amount) {
    static final int ACCOUNTS = 10_000;

    /** Payments count from 1. */
    static Payment number(long id) {
        return new Payment(id, 1 + id * 7919 % ACCOUNTS, 1 + id % 997);
    }
}
