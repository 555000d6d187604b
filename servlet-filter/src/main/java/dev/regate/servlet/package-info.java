/**
 * Enforces Rego policies in a Jakarta Servlet application. Start at {@link
 * dev.regate.servlet.RegateFilter}.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.servlet;

import org.jspecify.annotations.NullMarked;
