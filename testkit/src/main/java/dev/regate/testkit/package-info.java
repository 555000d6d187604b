/** A verbatim HTTP client, and the scenarios that every adapter must answer alike. */
@NullMarked
package dev.regate.testkit;

import org.jspecify.annotations.NullMarked;
