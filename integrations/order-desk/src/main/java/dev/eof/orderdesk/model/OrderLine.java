package dev.eof.orderdesk.model;

/** A quantity of one product, at the price that it had when it was ordered. */
public class OrderLine extends _OrderLine {}
