package dev.regate.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Asks a policy before a bean's method runs, and lets it run only if the policy allows the call.
 *
 * <pre>
 * &#64;RegatePreAuthorize("shop/may_cancel")
 * public void cancel(long orderId) { orders.deleteById(orderId); }
 * </pre>
 *
 * <p>The policy sees the caller as {@code input.identity}, the method as {@code input.method}, and
 * each argument by its name, as in {@code input.args.orderId}. On a class, the annotation applies
 * to every method that does not have its own.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface RegatePreAuthorize {
  /** The path of the decision, such as {@code shop/may_read}. Startup fails if it names no rule. */
  String value();
}
