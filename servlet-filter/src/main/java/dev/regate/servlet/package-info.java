/** Enforces Rego policies in a Jakarta Servlet application. */
@NullMarked
package dev.regate.servlet;

import org.jspecify.annotations.NullMarked;
