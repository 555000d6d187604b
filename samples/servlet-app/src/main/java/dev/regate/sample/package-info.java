/** A small people API behind the Regate filter. */
@NullMarked
package dev.regate.sample;

import org.jspecify.annotations.NullMarked;
