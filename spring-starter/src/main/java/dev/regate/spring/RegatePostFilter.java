package dev.regate.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Filters what a bean's method returns, so that the caller gets only the elements that a policy
 * allows.
 *
 * <pre>
 * &#64;RegatePostFilter("shop/may_see")
 * public List&lt;Order&gt; list() { return orders.findAll(); }
 * </pre>
 *
 * <p>The policy is asked about each element, which it sees as {@code input.result}. The rest of the
 * input is the same as for {@link RegatePostAuthorize}. The caller gets a filtered copy. If the
 * decision on an element fails, that element is left out.
 *
 * <p>The method returns a list, a set, an array, a {@code Stream}, an {@code Optional}, a {@code
 * Mono}, a {@code Flux}, or a future of a collection. Any other type, such as a map or a page,
 * stops startup.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface RegatePostFilter {
  /** The path of the decision, such as {@code shop/may_see}. Startup fails if it names no rule. */
  String value();
}
