package dev.regate.spring.data;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes Spring Data JPA repositories see only the rows that a rule allows for the current caller.
 * Queries behave as if the other rows did not exist.
 *
 * <pre>
 * &#64;RegateRowFilter("orders/include")
 * interface Orders extends JpaRepository&lt;Order, Long&gt; {}
 * </pre>
 *
 * <p>Put the annotation on the entity or on its repository. Either way, it filters every query that
 * reaches the entity, in any repository. A repository that has the annotation itself uses its own
 * rule.
 *
 * <p>What cannot be filtered stops startup unless it is marked {@link RegateUnfiltered}: an
 * association that leads to the entity, and a method such as a native query in any repository of
 * the persistence unit. The application's own use of the {@code EntityManager} is not filtered.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface RegateRowFilter {
  /**
   * The path of the rule, such as {@code orders/include}. The rule's METADATA must name exactly one
   * unknown, which is the part of the input that stands for the entity.
   */
  String value();

  /**
   * Whether to ask the rule even when there is no caller, in which case the input has no {@code
   * identity}. By default, a query without a caller throws {@link
   * dev.regate.filter.FilterException}.
   */
  boolean anonymous() default false;
}
