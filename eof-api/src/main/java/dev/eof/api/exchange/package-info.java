/** What the control and access layers hand each other. It is exported to those two alone, and is no API. */
package dev.eof.api.exchange;
