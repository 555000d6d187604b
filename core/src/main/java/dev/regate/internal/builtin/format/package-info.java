/** The built-ins that read and write encodings, times, addresses and tokens. */
@NullMarked
package dev.regate.internal.builtin.format;

import org.jspecify.annotations.NullMarked;
