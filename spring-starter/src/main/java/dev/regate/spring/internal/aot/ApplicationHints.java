package dev.regate.spring.internal.aot;

import dev.regate.spring.RegateData;
import dev.regate.spring.RegatePostAuthorize;
import dev.regate.spring.RegatePostFilter;
import dev.regate.spring.RegatePreAuthorize;
import dev.regate.spring.data.RegateRowFilter;
import dev.regate.spring.internal.ClassIndex;
import dev.regate.spring.internal.Classpath;
import dev.regate.spring.internal.method.GuardedMethods;
import dev.regate.spring.internal.method.Pending;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.ReflectionHints;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/** Registers an application's policies, its annotated classes and the types that policies read. */
public final class ApplicationHints {
  private static final Logger LOG = LoggerFactory.getLogger(ApplicationHints.class);
  private static final String CLASSPATH = "classpath:";
  private static final boolean HAS_SECURITY =
      Classpath.has("org.springframework.security.core.Authentication");

  /** An expression can hand the principal to a policy, whatever the method's own types. */
  private static final List<String> PRINCIPALS =
      List.of(
          "org.springframework.security.core.AuthenticatedPrincipal",
          "org.springframework.security.core.authority.SimpleGrantedAuthority",
          "org.springframework.security.core.userdetails.User",
          "org.springframework.security.core.userdetails.UserDetails",
          "org.springframework.security.oauth2.core.oidc.user.DefaultOidcUser",
          "org.springframework.security.oauth2.core.user.DefaultOAuth2User",
          "org.springframework.security.oauth2.jwt.Jwt");

  /** Spring AI's beans, in whose private fields the guard looks. */
  private static final List<String> INSPECTED =
      List.of(
          "org.springframework.ai.chat.model.ChatModel",
          "io.modelcontextprotocol.spec.McpServerTransportProviderBase",
          "io.modelcontextprotocol.spec.McpStatelessServerTransport");

  private final RuntimeHints hints;
  private final ClassIndex index;
  private final ClassLoader loader;
  private final Set<Class<?>> bound = new HashSet<>();

  public ApplicationHints(RuntimeHints hints, ClassIndex index, ClassLoader loader) {
    this.hints = hints;
    this.index = index;
    this.loader = loader;
  }

  /** Takes a list as {@code regate.policies} has it. A location may be a file or a folder. */
  public void addPolicies(String locations) {
    for (String item : locations.split(",", -1)) {
      if (item.strip().startsWith(CLASSPATH)) {
        String name = item.strip().substring(CLASSPATH.length()).replaceAll("^/+|/+$", "");
        if (name.isEmpty()) {
          hints.resources().registerPattern("**");
        } else {
          hints.resources().registerPattern(name).registerPattern(name + "/**");
        }
      }
    }
  }

  public void addPrincipals() {
    ClassIndex.load(PRINCIPALS, loader).forEach(type -> read(ResolvableType.forClass(type)));
  }

  /** Takes a class that has one of the {@link GuardAnnotations}, or inherits one. */
  public void addAnnotated(Class<?> type) {
    // Spring also looks for an annotation on the methods that one overrides.
    supertypes(type)
        .forEach(
            each ->
                hints
                    .reflection()
                    .registerType(
                        each,
                        MemberCategory.INVOKE_DECLARED_METHODS,
                        MemberCategory.INVOKE_PUBLIC_METHODS));
    for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type)) {
      boolean seesResult =
          has(type, method, RegatePostAuthorize.class) || has(type, method, RegatePostFilter.class);
      if (seesResult || has(type, method, RegatePreAuthorize.class)) {
        readArguments(type, method);
      }
      if (seesResult || has(type, method, RegateData.class)) {
        read(ResolvableType.forMethodReturnType(method, type));
      }
    }
    if (AnnotatedElementUtils.hasAnnotation(type, RegateRowFilter.class)) {
      read(type.isInterface() ? entityOf(type) : ResolvableType.forClass(type));
    }
  }

  /** Takes the declared type of any bean. */
  public void addBean(Class<?> type) {
    if (ClassIndex.load(INSPECTED, loader).stream().anyMatch(kind -> kind.isAssignableFrom(type))) {
      Stream.concat(Stream.of(type), index.usersOf(List.of(type.getName())).stream())
          .flatMap(ApplicationHints::supertypes)
          .forEach(
              each ->
                  hints
                      .reflection()
                      .registerType(
                          each,
                          MemberCategory.DECLARED_FIELDS,
                          MemberCategory.INVOKE_DECLARED_CONSTRUCTORS));
    }
    if (HAS_SECURITY && !type.getName().startsWith("org.springframework.")) {
      for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type)) {
        if (!ReflectionUtils.isObjectMethod(method) && GuardedMethods.namesBean(method, type)) {
          readArguments(type, method);
          read(ResolvableType.forMethodReturnType(method, type));
        }
      }
    }
  }

  private static boolean has(Class<?> type, Method method, Class<? extends Annotation> annotation) {
    return !ReflectionUtils.isObjectMethod(method)
        && (AnnotatedElementUtils.hasAnnotation(method, annotation)
            || AnnotatedElementUtils.hasAnnotation(type, annotation));
  }

  private static ResolvableType entityOf(Class<?> repository) {
    return supertypes(repository)
        .filter(each -> each.getName().equals("org.springframework.data.repository.Repository"))
        .findAny()
        .map(each -> ResolvableType.forClass(repository).as(each).getGeneric(0))
        .orElse(ResolvableType.NONE);
  }

  private static Stream<Class<?>> supertypes(Class<?> type) {
    Stream<Class<?>> above =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
    return isOfJdk(type)
        ? Stream.empty()
        : Stream.concat(Stream.of(type), above.flatMap(ApplicationHints::supertypes));
  }

  private static boolean isOfJdk(Class<?> type) {
    return type.isPrimitive() || type.getName().startsWith("java.");
  }

  private void readArguments(Class<?> type, Method method) {
    for (int i = 0; i < method.getParameterCount(); i++) {
      read(ResolvableType.forMethodParameter(method, i, type));
    }
  }

  /** Registers a type, all that its properties lead to, and the subclasses of each. */
  private void read(ResolvableType declared) {
    List<Class<?>> classes = new ArrayList<>();
    collect(declared, new HashSet<>(), classes);
    for (Class<?> type : classes) {
      if (!isOfJdk(type) && !Pending.is(type) && bound.add(type)) {
        bind(type);
      }
    }
  }

  private static void collect(ResolvableType type, Set<Object> seen, List<Class<?>> classes) {
    if (type.isArray()) {
      collect(type.getComponentType(), seen, classes);
    } else if (seen.add(type.getType())) {
      classes.add(type.toClass());
      Stream.of(type.getGenerics()).forEach(argument -> collect(argument, seen, classes));
    }
  }

  private void bind(Class<?> type) {
    var registrar = new BindingReflectionHintsRegistrar();
    var reached = new ReflectionHints();
    try {
      registrar.registerReflectionHints(reached, type);
      registrar.registerReflectionHints(hints.reflection(), type);
    } catch (LinkageError | TypeNotPresentException e) {
      LOG.warn("A policy may be unable to read a {} in a native image", type.getName(), e);
      return;
    }
    List<String> names =
        reached
            .typeHints()
            .map(hint -> hint.getType().getName())
            .filter(name -> !name.startsWith("java."))
            .toList();
    for (Class<?> each : ClassIndex.load(names, loader)) {
      if (!each.isAnnotation() && !Pending.is(each) && !isOfFramework(each)) {
        index.usersOf(List.of(each.getName())).forEach(sub -> read(ResolvableType.forClass(sub)));
      }
    }
  }

  /** Half of a class path may extend such a type, and none of that is data. */
  private static boolean isOfFramework(Class<?> type) {
    return type.getName().matches("(jakarta|org\\.springframework)\\..*")
        && !PRINCIPALS.contains(type.getName());
  }
}
