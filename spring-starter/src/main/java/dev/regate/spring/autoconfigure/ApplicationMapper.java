package dev.regate.spring.autoconfigure;

import dev.regate.PolicyEngine;
import dev.regate.spring.internal.Classpath;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/**
 * Finds the application's own Jackson mapper when a policy first needs it. Asking sooner would make
 * a cycle of any serializer that uses the engine.
 */
final class ApplicationMapper implements Supplier<@Nullable Object> {
  static final String SETTING = "object-mapper";

  private static final String JACKSON_2 = "com.fasterxml.jackson.databind.ObjectMapper";
  private static final String JACKSON_3 = "tools.jackson.databind.json.JsonMapper";

  private final BeanFactory beans;
  private final List<String> types;
  private final String preferred;

  ApplicationMapper(BeanFactory beans, Environment environment) {
    this.beans = beans;
    this.preferred =
        environment.getProperty("spring.http.converters.preferred-json-mapper", "jackson");
    this.types =
        preferred.equals("jackson2")
            ? List.of(JACKSON_2, JACKSON_3)
            : List.of(JACKSON_3, JACKSON_2);
  }

  void giveTo(PolicyEngine.Builder engine, Settings settings) {
    String role = settings.text(SETTING).orElse("fallback");
    switch (role) {
      case "fallback" -> engine.fallbackObjectMapper(this);
      case "primary" -> engine.objectMapper((Supplier<Object>) this::required);
      default ->
          throw new IllegalArgumentException(
              SETTING + " must be fallback or primary, but is " + role);
    }
  }

  /** Returns false if responses are written by another library, such as Gson. */
  boolean writesResponses() {
    return preferred.startsWith("jackson") && get() != null;
  }

  /** With the default's names in its place, a rule that denies would miss. */
  private Object required() {
    return Objects.requireNonNull(
        get(),
        "regate.object-mapper=primary needs a Jackson ObjectMapper bean, but"
            + " there is none, or there are several and none is @Primary");
  }

  @Override
  public @Nullable Object get() {
    for (String name : types) {
      if (Classpath.has(name)) {
        Class<?> type = ClassUtils.resolveClassName(name, Classpath.class.getClassLoader());
        Object mapper = beans.getBeanProvider(type).getIfUnique();
        if (mapper != null) {
          return mapper;
        }
      }
    }
    return null;
  }
}
