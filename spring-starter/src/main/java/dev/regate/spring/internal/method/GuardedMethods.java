package dev.regate.spring.internal.method;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.KotlinDetector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.util.ReflectionUtils;

/** Finds, at startup, the annotations of a class that would not do what they say. */
public final class GuardedMethods {
  private GuardedMethods() {}

  /**
   * Returns the first fault, or empty.
   *
   * @param unproxied whether the bean was made too early to get a proxy
   * @param policy throws if there is none
   * @param reactive which methods have their result unwrapped for the policy
   * @throws PolicyException if an annotation names no rule
   */
  public static Optional<String> fault(
      Class<?> type, boolean unproxied, Supplier<MethodPolicy> policy, Predicate<Method> reactive) {
    for (Method method : methods(type)) {
      int modifiers = method.getModifiers();
      boolean outOfReach = Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers);
      for (Rule rule : Rule.values()) {
        String decision = outOfReach ? rule.on(method) : rule.decision(method, type);
        if (decision == null) {
          continue;
        }
        policy.get().prepare(decision);
        if (outOfReach || Modifier.isFinal(modifiers)) {
          return Optional.of(method + " is private, static or final, so no proxy can guard it.");
        } else if (unproxied) {
          return Optional.of(
              method
                  + " has no proxy to guard it, because a BeanPostProcessor depends on its"
                  + " bean, so Spring creates that bean before proxies can be made.");
        } else if (method.getParameterCount() > 0
            && MethodPolicy.NAMES.getParameterNames(method) == null) {
          return Optional.of(method + " has no parameter names: compile it with -parameters.");
        } else if (rule == Rule.AFTER
            && (Pending.is(method.getReturnType()) || KotlinDetector.isSuspendingFunction(method))
            && !reactive.test(method)) {
          return Optional.of(
              method
                  + " returns before its result exists, so @RegatePostAuthorize cannot check the result.");
        } else if (rule == Rule.FILTER) {
          try {
            var unused = PostFilterInterceptor.filterOf(method, type);
          } catch (IllegalArgumentException e) {
            return Optional.of(String.valueOf(e.getMessage()));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** A generated class, such as a repository's, has final methods without parameter names. */
  static List<Method> methods(Class<?> type) {
    return Proxy.isProxyClass(type)
        ? Stream.of(type.getInterfaces()).flatMap(each -> Stream.of(each.getMethods())).toList()
        : List.of(
            ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS));
  }

  /** Returns whether one of Spring's own annotations on the class or its methods asks a policy. */
  public static boolean namesBean(Class<?> type) {
    return namesBean(expressions(type));
  }

  /** Returns the expressions in Spring's own annotations on a class and its methods. */
  static Stream<String> expressions(Class<?> type) {
    return expressions(
        Stream.<AnnotatedElement>concat(
            Stream.of(type), Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type))));
  }

  public static boolean namesBean(Method method, Class<?> target) {
    return namesBean(expressions(places(method, target)));
  }

  static boolean hasPreAuthorize(Method method, Class<?> target) {
    return places(method, target)
        .anyMatch(place -> AnnotatedElementUtils.hasAnnotation(place, PreAuthorize.class));
  }

  private static Stream<AnnotatedElement> places(Method method, Class<?> target) {
    return Stream.of(AopUtils.getMostSpecificMethod(method, target), target);
  }

  private static boolean namesBean(Stream<String> expressions) {
    return expressions.anyMatch(expression -> expression.contains("@regate."));
  }

  private static Stream<String> expressions(Stream<AnnotatedElement> places) {
    return places
        .flatMap(element -> MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY).stream())
        .filter(
            annotation ->
                annotation
                    .getType()
                    .getPackageName()
                    .equals("org.springframework.security.access.prepost"))
        .map(annotation -> annotation.getString(MergedAnnotation.VALUE));
  }
}
