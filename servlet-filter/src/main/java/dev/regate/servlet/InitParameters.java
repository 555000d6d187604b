package dev.regate.servlet;

import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.authz.Authorizer;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import java.nio.file.Path;
import java.util.Collections;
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
        apply(builder, name, config.getInitParameter(name).strip());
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

  private static void apply(Authorizer.Builder builder, String name, String value) {
    switch (name) {
      case "policies" -> {}
      case "decision" -> builder.decision(value);
      case "dry-run" -> builder.dryRun(flag(value));
      case "max-body-bytes" -> builder.maxBodyBytes(Integer.parseInt(value));
      case "strict-content-types" -> builder.strictContentTypes(flag(value));
      case "allow-encoded-slashes" -> builder.allowEncodedSlashes(flag(value));
      case "allow-semicolons" -> builder.allowSemicolons(flag(value));
      default -> throw new IllegalArgumentException("there is no such setting");
    }
  }

  private static boolean flag(String value) {
    if (!value.equals("true") && !value.equals("false")) {
      throw new IllegalArgumentException("it must be true or false, but is " + value);
    }
    return value.equals("true");
  }
}
