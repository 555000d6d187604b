package dev.regate.spring;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets a policy look data up by calling a method of a bean or a repository. With this declaration,
 * a policy that reads {@code data.orders["7"]} gets the result of {@code findById(7L)}:
 *
 * <pre>
 * &#64;RegateData("orders")
 * Optional&lt;Order&gt; findById(Long id);
 * </pre>
 *
 * <p>The starter registers the method as a {@link dev.regate.DataProvider}.
 *
 * <p>Its one parameter is the key, converted from text. A key that does not convert is undefined,
 * as is a result of null or an empty {@code Optional} or {@code Mono}. The method runs on the
 * deciding thread, in that thread's transaction if there is one. Regate's row filters and method
 * annotations do not apply inside it, because the policy must see the data as it is.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface RegateData {
  /**
   * The name under {@code data} at which policies read this method's results, such as {@code
   * orders} for {@code data.orders}.
   */
  String value();

  /**
   * How long one decision may wait for this method, such as {@code 200ms}. It may be a property
   * placeholder. The default is 5 seconds.
   */
  String timeLimit() default "";

  /**
   * How long an answer is cached and shared among all callers, such as {@code 30s}. It may be a
   * property placeholder. By default nothing is cached.
   */
  String cacheFor() default "";

  /** How many keys the cache holds. */
  int cacheKeys() default 10_000;
}
