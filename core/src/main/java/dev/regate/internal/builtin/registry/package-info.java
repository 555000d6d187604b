/** All the built-ins that an engine has. */
@NullMarked
package dev.regate.internal.builtin.registry;

import org.jspecify.annotations.NullMarked;
