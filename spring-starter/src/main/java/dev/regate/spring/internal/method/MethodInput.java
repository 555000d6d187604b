package dev.regate.spring.internal.method;

import dev.regate.PolicyEngine;
import dev.regate.Value;
import dev.regate.spi.LazyInput;
import dev.regate.spring.internal.Classpath;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpEntity;

/** A method's arguments or result, which are read only where a policy reads them. */
final class MethodInput {
  private static final boolean HAS_WEB = Classpath.has("org.springframework.http.HttpEntity");

  /** Stands for a field that fails the decision which reads it. */
  record Unknown(String reason) {}

  private MethodInput() {}

  /** Returns the application's objects, which the engine reads by its mapper. */
  static Value of(PolicyEngine engine, Map<String, ?> fields) {
    return LazyInput.of(
        engine, List.copyOf(fields.keySet()), name -> unwrap(name, fields.get(name)));
  }

  static Value of(Map<String, ?> fields) {
    return LazyInput.of(List.copyOf(fields.keySet()), name -> unwrap(name, fields.get(name)));
  }

  static boolean isHttpEntity(Class<?> type) {
    return HAS_WEB && HttpEntity.class.isAssignableFrom(type);
  }

  private static Object unwrap(String name, @Nullable Object field) {
    if (field instanceof Unknown unknown) {
      throw new IllegalArgumentException(name + " " + unknown.reason());
    } else if (field instanceof Optional<?> optional) {
      return unwrap(name, optional.orElse(null));
    } else if (HAS_WEB && field instanceof HttpEntity<?> entity) {
      return unwrap(name, entity.getBody());
    } else if (field != null && Pending.is(field.getClass())) {
      throw new IllegalArgumentException(
          name
              + " is a "
              + field.getClass().getName()
              + ", which has no value yet, so the policy cannot read it. Use the value itself instead");
    }
    return field == null ? Value.of(null) : field;
  }
}
