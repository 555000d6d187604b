/**
 * Enforces Rego policies in a Spring application. {@link
 * dev.regate.spring.RegateAuthorizationManager} authorizes requests in Spring Security, and
 * annotations such as {@link dev.regate.spring.RegatePreAuthorize} protect the methods of beans.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.spring;

import org.jspecify.annotations.NullMarked;
