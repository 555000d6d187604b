package dev.regate.spring.internal.routes;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;

/** What differs between Spring MVC and WebFlux. */
public abstract class WebStack {
  /**
   * One of Spring Security's filter chains.
   *
   * @param matcher null if it cannot be read
   */
  record Chain(@Nullable Object matcher, List<?> filters) {}

  final ApplicationContext context;

  WebStack(ApplicationContext context) {
    this.context = context;
  }

  /** Returns a property as a path that starts with a slash and ends without, or as empty. */
  final String pathProperty(String name) {
    String path = context.getEnvironment().getProperty(name, "").strip().replaceAll("^/|/$", "");
    return path.isEmpty() ? "" : "/" + path;
  }

  /** Returns the routes, without those of static files. */
  abstract List<Route> routes();

  /** Returns the context path of a request that has no forwarded prefix. */
  abstract String contextPath();

  /** Returns whether a request's {@code X-Forwarded-Prefix} can set the context path. */
  abstract boolean followsForwardedPrefix();

  /** Returns what lies between the context path and a template, or null if that varies. */
  abstract @Nullable String servletPath();

  /** Returns whether Spring Security is in use. */
  abstract boolean isSecured();

  /** Returns Spring Security's chains in order, or null if they cannot be read. */
  abstract @Nullable List<Chain> chains();

  /** Returns why some requests may meet no check at all, or null. */
  abstract @Nullable String bypass();
}
