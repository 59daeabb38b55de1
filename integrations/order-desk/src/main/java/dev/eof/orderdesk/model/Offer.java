package dev.eof.orderdesk.model;

/** A row of the suppliers' price list. */
public class Offer extends _Offer {}
