package dev.regate.internal.language.value.host;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hibernate's proxies and lazy collections, by reflection, since it is no dependency. */
final class Hibernate {
  private static final String PROXY = "org.hibernate.proxy.HibernateProxy";

  private record Initializer(Method ofProxy, Method isUninitialized, Method getImplementation) {}

  private static final ClassValue<Initializer> INITIALIZERS =
      new ClassValue<>() {
        @Override
        protected Initializer computeValue(Class<?> proxy) {
          try {
            Method ofProxy =
                Class.forName(PROXY, false, proxy.getClassLoader())
                    .getMethod("getHibernateLazyInitializer");
            Class<?> type = ofProxy.getReturnType();
            return new Initializer(
                ofProxy, type.getMethod("isUninitialized"), type.getMethod("getImplementation"));
          } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException("this Hibernate's proxies are unknown: " + e, e);
          }
        }
      };

  private Hibernate() {}

  static boolean isProxy(Class<?> type) {
    return JavaTypes.supertypeNames(type).contains(PROXY);
  }

  static boolean isLoaded(Object proxy) {
    return !(Boolean) ask(proxy, INITIALIZERS.get(proxy.getClass()).isUninitialized());
  }

  /** Returns what a proxy stands for, and loads it if need be. */
  static Object entity(Object proxy) {
    return ask(proxy, INITIALIZERS.get(proxy.getClass()).getImplementation());
  }

  static void loadCollection(@Nullable Object value) {
    if (value != null && value.getClass().getName().startsWith("org.hibernate.")) {
      Collection<?> elements =
          value instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) value;
      var unused = elements.iterator();
    }
  }

  private static Object ask(Object proxy, Method question) {
    try {
      return Objects.requireNonNull(
          question.invoke(INITIALIZERS.get(proxy.getClass()).ofProxy().invoke(proxy)));
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(UnreadableObject.describe(e), e);
    }
  }
}
