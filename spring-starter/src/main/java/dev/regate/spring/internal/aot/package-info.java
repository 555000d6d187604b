/** Prepares an application for Spring AOT and a native image. */
@NullMarked
package dev.regate.spring.internal.aot;

import org.jspecify.annotations.NullMarked;
