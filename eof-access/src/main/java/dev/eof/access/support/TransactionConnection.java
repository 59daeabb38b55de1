package dev.eof.access.support;

/** An adaptor's channel that lets the application work in its transaction with the driver's own means. */
public interface TransactionConnection {
    /** Readies the connection of the open transaction for a statement of the application's, and returns it. */
    Object connectionForApplication();
}
