package dev.regate.internal.language.value.host;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Facts about classes. Those of other libraries go by name, since the library may be absent. */
final class JavaTypes {
  private static final Set<String> PENDING =
      Set.of(
          "dev.regate.Unknown",
          "java.util.concurrent.CompletionStage",
          "java.util.concurrent.Flow$Publisher",
          "java.util.concurrent.Future",
          "java.util.stream.BaseStream",
          "io.reactivex.rxjava3.core.CompletableSource",
          "io.reactivex.rxjava3.core.MaybeSource",
          "io.reactivex.rxjava3.core.ObservableSource",
          "io.reactivex.rxjava3.core.SingleSource",
          "io.smallrye.mutiny.Uni",
          "io.vertx.core.Future",
          "kotlinx.coroutines.Deferred",
          "kotlinx.coroutines.flow.Flow",
          "org.reactivestreams.Publisher",
          "org.springframework.beans.factory.ObjectFactory",
          "org.springframework.web.context.request.async.DeferredResult",
          "org.springframework.web.context.request.async.WebAsyncTask");

  private static final Set<String> FUNCTIONS =
      Set.of(
          "jakarta.inject.Provider",
          "java.lang.Runnable",
          "java.util.concurrent.Callable",
          "java.util.function.BooleanSupplier",
          "java.util.function.Function",
          "java.util.function.Supplier",
          "kotlin.Function",
          "kotlin.sequences.Sequence");

  private JavaTypes() {}

  /**
   * Returns whether the type stands for a value to come. As a bean it would have none of that
   * value's fields, and a rule that denies by one of them would miss.
   */
  static boolean isPending(Class<?> type) {
    return !Collections.disjoint(supertypeNames(type), PENDING);
  }

  /** Returns whether a class is a function, which may also be a bean with properties of its own. */
  static boolean isFunction(Class<?> type) {
    return type.isSynthetic() || !Collections.disjoint(supertypeNames(type), FUNCTIONS);
  }

  static boolean isPresent(String className) {
    try {
      Class.forName(className, false, JavaTypes.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException | LinkageError absent) {
      return false;
    }
  }

  /** Returns the names of the type itself, its superclasses and its interfaces. */
  static Set<String> supertypeNames(Class<?> type) {
    Set<String> names = new HashSet<>();
    for (Class<?> each : supertypes(type)) {
      names.add(each.getName());
    }
    return names;
  }

  /** Returns whether the type, a supertype or a member has an annotation from under a package. */
  static boolean hasAnnotationFrom(String packagePrefix, Class<?> type) {
    Set<Class<?>> seen = new HashSet<>();
    return supertypes(type).stream()
        .filter(each -> !each.getName().startsWith("java."))
        .<AnnotatedElement[]>flatMap(
            each ->
                Stream.of(
                    new AnnotatedElement[] {each},
                    each.getDeclaredFields(),
                    each.getDeclaredMethods()))
        .flatMap(Stream::of)
        .anyMatch(element -> isAnnotatedFrom(packagePrefix, element, seen));
  }

  private static boolean isAnnotatedFrom(
      String packagePrefix, AnnotatedElement element, Set<Class<?>> seen) {
    for (Annotation annotation : element.getDeclaredAnnotations()) {
      Class<?> type = annotation.annotationType();
      if (type.getName().startsWith(packagePrefix)
          || (seen.add(type) && isAnnotatedFrom(packagePrefix, type, seen))) {
        return true;
      }
    }
    return false;
  }

  /** Returns the name that Jackson 2 gives a getter's property: {@code url} for {@code getURL}. */
  static @Nullable String propertyName(String getter) {
    int start = getter.startsWith("get") ? 3 : getter.startsWith("is") ? 2 : getter.length();
    int end = start;
    while (end < getter.length() && Character.isUpperCase(getter.charAt(end))) {
      end++;
    }
    return start == getter.length()
        ? null
        : getter.substring(start, end).toLowerCase(Locale.ROOT) + getter.substring(end);
  }

  private static Set<Class<?>> supertypes(Class<?> type) {
    Set<Class<?>> all = new LinkedHashSet<>();
    for (Class<?> each = type; each != null; each = each.getSuperclass()) {
      all.add(each);
      for (Class<?> implemented : each.getInterfaces()) {
        all.addAll(supertypes(implemented));
      }
    }
    return all;
  }
}
