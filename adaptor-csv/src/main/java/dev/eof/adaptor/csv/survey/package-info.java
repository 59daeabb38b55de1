/** Describes files for introspection: their columns' types and their keys. */
package dev.eof.adaptor.csv.survey;
