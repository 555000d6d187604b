/** Reads modules and data from strings, files and the classpath. */
@NullMarked
package dev.regate.internal.source;

import org.jspecify.annotations.NullMarked;
