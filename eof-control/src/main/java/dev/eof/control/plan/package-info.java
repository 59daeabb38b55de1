/** Turns a fetch specification into queries that each store can run alone, beginning at {@link dev.eof.control.plan.Planner}. */
package dev.eof.control.plan;
