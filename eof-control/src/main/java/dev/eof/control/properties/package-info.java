/** Key-value coding, delete rules, and the lists that programs hold. */
package dev.eof.control.properties;
