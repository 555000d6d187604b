/** Turns a request into a policy's input, and the policy's decision into a verdict. */
@NullMarked
package dev.regate.authz;

import org.jspecify.annotations.NullMarked;
