/** An example service: products in SQL, orders in MongoDB, and the suppliers' price list in a CSV file. */
package dev.eof.orderdesk;
