/** Loads Rego policies and evaluates them. Start at {@link dev.regate.PolicyEngine}. */
@NullMarked
package dev.regate;

import org.jspecify.annotations.NullMarked;
