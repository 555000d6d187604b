/**
 * Loads Rego policies and evaluates them inside your process. Start at {@link
 * dev.regate.PolicyEngine}.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 *
 * <p>Regate's API consists of the public types outside the packages named {@code internal}.
 * Internal packages may change without notice, including the classes in them that implement a
 * sealed interface of the API. Later releases may add methods to any type. A method that is added
 * to an interface which you implement will have a default implementation.
 */
@NullMarked
package dev.regate;

import org.jspecify.annotations.NullMarked;
