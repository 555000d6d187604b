package dev.regate.spring;

import dev.regate.authz.RouteTable;

/**
 * Reports which callers may reach which of the application's routes, without sending a request or
 * making a decision. The starter provides a bean of this type in Spring MVC and WebFlux
 * applications. It is thread-safe.
 */
public interface RegateRoutes {
  /**
   * Returns the table for the policy in force. It has a column for anonymous callers, and one for
   * each role that the policy, the role hierarchy or the security configuration names.
   *
   * @param moreRoles further roles to add columns for, without a prefix such as {@code ROLE_}
   * @throws IllegalArgumentException if roles are given and the application does not use Spring
   *     Security
   */
  RouteTable table(String... moreRoles);
}
