package dev.regate.spring.data;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Exempts a repository method, a repository or an association from a {@link RegateRowFilter}, so
 * that it can reach rows which the filter hides.
 *
 * <ul>
 *   <li>On a repository's method, it lets the method reach all rows, whoever calls it.
 *   <li>On a repository, in place of a rule, it lets all the repository's methods reach all rows.
 *       On any other interface, it applies to the methods that the interface itself declares.
 *   <li>On the field or getter of an association, it lets whoever has the entity also have what the
 *       association holds, through the getter, a fetch join, an entity graph or a cascade. The
 *       other joins and paths of a query are still filtered.
 * </ul>
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.METHOD, ElementType.TYPE})
public @interface RegateUnfiltered {}
