package dev.regate.spring.internal;

import dev.regate.Value;
import dev.regate.authz.Request.Mapping;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What Spring MVC and WebFlux share in telling a policy which handler will run. */
public final class Routes {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);

  private Routes() {}

  /** Takes the attributes in which a handler mapping leaves its match. */
  public static @Nullable Mapping mapping(@Nullable Object pattern, @Nullable Object variables) {
    if (pattern == null) {
      return null;
    }
    Map<String, String> values = new HashMap<>();
    if (variables instanceof Map<?, ?> found) {
      found.forEach((name, value) -> values.put(String.valueOf(name), String.valueOf(value)));
      // A forward can leave those of the last handler behind.
      values.keySet().removeIf(name -> !pattern.toString().contains(name));
    }
    return new Mapping(pattern.toString(), values);
  }

  /** A mapping throws for a method or a media type that no handler takes, for example. */
  public static void logUntold(Throwable cause) {
    // Only the class: the message may quote the request.
    LOG.debug(
        "The request has no input.route.template, because looking up its handler threw a {}",
        cause.getClass().getName());
  }

  /** Returns whether the handler is the one that the policy was told of, and warns if it is not. */
  public static boolean agree(Mapping told, @Nullable Mapping actual) {
    if (told.equals(actual)) {
      return true;
    }
    LOG.warn(
        "A request is refused: the policy checked it as the route {}, but"
            + " it was changed afterwards and now maps to {}. Put any filter"
            + " that rewrites requests before Spring Security",
        Value.of(told.template()),
        actual == null ? "no template" : Value.of(actual.template()));
    return false;
  }
}
