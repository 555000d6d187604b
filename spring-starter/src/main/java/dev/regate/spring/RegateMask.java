package dev.regate.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Hides or replaces fields in the JSON that a Spring MVC or WebFlux controller returns. The named
 * rule sees the caller as {@code input.identity}, and its value says which fields to mask.
 *
 * <pre>
 * &#64;GetMapping("/customers")
 * &#64;RegateMask("shop/masks/customers")
 * public List&lt;Customer&gt; list() { return customers.findAll(); }
 * </pre>
 *
 * <p>The mask applies to every object in the response, however deeply it is nested. An annotation
 * on a method replaces the one on its class.
 *
 * <p>Nothing is sent until the response is complete. The request fails if the response is not JSON
 * or cannot be masked. If that happens to an error response, it keeps its status and is sent
 * without a body.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface RegateMask {
  /** The rule whose value is the mask, such as {@code shop/masks/customers}. */
  String value();

  /**
   * The field or dotted path of the response that holds the rows, such as a page's {@code content}.
   * By default the whole body is taken as the rows. If a path is set, a response that lacks the
   * path fails. The rest of the response is masked too, except for the page's own numbers and
   * booleans.
   */
  String at() default "";
}
