package dev.regate.servlet;

import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.authz.Authorizer;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Builds an authorizer from a filter's init-params. */
final class InitParameters {
  private static final String CLASSPATH = "classpath:";

  private InitParameters() {}

  static Authorizer authorizer(FilterConfig config) throws ServletException {
    String current = "policies";
    try {
      Authorizer.Builder builder = Authorizer.builder(engine(config.getInitParameter(current)));
      for (String name : Collections.list(config.getInitParameterNames())) {
        current = name;
        if (!name.equals("policies")) {
          builder.settings(Map.of(name, config.getInitParameter(name)));
        }
      }
      current = "decision";
      return builder.build();
    } catch (IllegalArgumentException | PolicyException e) {
      throw new ServletException(
          "RegateFilter cannot use the init-param " + current + ": " + e.getMessage(), e);
    }
  }

  private static PolicyEngine engine(@Nullable String locations) {
    PolicyEngine.Builder builder = PolicyEngine.builder();
    for (String location :
        Objects.requireNonNullElse(locations, "").strip().split("\\s*,\\s*", -1)) {
      if (location.isEmpty()) {
        throw new IllegalArgumentException(
            "give files, folders or classpath: locations, separated by commas");
      } else if (location.startsWith(CLASSPATH)) {
        builder.classpath(location.substring(CLASSPATH.length()));
      } else {
        builder.policies(Path.of(location));
      }
    }
    return builder.build();
  }
}
