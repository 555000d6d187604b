/** Reads YAML as OPA does. */
@NullMarked
package dev.regate.internal.yaml;

import org.jspecify.annotations.NullMarked;
