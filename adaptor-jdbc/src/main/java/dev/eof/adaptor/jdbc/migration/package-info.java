/** Finds how a database differs from a model, and plans and runs the steps that mend it. */
package dev.eof.adaptor.jdbc.migration;
