package dev.regate.servlet;

import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.authz.Authorizer;
import jakarta.servlet.FilterConfig;
import jakarta.servlet.ServletException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sets a filter up from its init-params. */
final class InitParameters {
  private InitParameters() {}

  static Guard guard(FilterConfig config) throws ServletException {
    Map<String, String> forEngine = new LinkedHashMap<>();
    Map<String, String> settings = new LinkedHashMap<>();
    for (String name : Collections.list(config.getInitParameterNames())) {
      (PolicyEngine.Builder.isSetting(name) ? forEngine : settings)
          .put(name, config.getInitParameter(name));
    }
    PolicyEngine engine = null;
    try {
      List<String> roles = list(settings.remove("roles"));
      engine = engine(forEngine);
      return new Guard(Authorizer.builder(engine).settings(settings).build(), roles, engine);
    } catch (IllegalArgumentException | IllegalStateException | PolicyException e) {
      if (engine != null) {
        engine.close();
      }
      throw new ServletException("RegateFilter cannot use its init-params: " + e.getMessage(), e);
    }
  }

  private static List<String> list(@Nullable String text) {
    return text == null ? List.of() : List.of(text.strip().split("\\s*,\\s*", -1));
  }

  private static PolicyEngine engine(Map<String, String> settings) {
    if (settings.entrySet().stream()
        .noneMatch(
            each ->
                PolicyEngine.Builder.isSourceSetting(each.getKey())
                    && !each.getValue().isBlank())) {
      throw new IllegalArgumentException(
          "there are no policies. Set the init-param policies to files, folders or"
              + " classpath: locations, separated by commas, or set bundles or opa-config");
    }
    return PolicyEngine.builder().settings(settings).build();
  }
}
