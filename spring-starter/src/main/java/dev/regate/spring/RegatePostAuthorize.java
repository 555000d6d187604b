package dev.regate.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Asks a policy after a bean's method has run, and hands the result to the caller only if the
 * policy allows it.
 *
 * <pre>
 * &#64;RegatePostAuthorize("shop/may_see")
 * public Order find(long id) { return orders.findById(id).orElseThrow(); }
 * </pre>
 *
 * <p>The policy sees the return value as {@code input.result}, along with the input that {@link
 * RegatePreAuthorize} describes. A denial does not undo what the method did.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface RegatePostAuthorize {
  /** The path of the decision, such as {@code shop/may_see}. Startup fails if it names no rule. */
  String value();
}
