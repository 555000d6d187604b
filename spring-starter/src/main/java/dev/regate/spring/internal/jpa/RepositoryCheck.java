package dev.regate.spring.internal.jpa;

import dev.regate.filter.FilterException;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.hibernate.query.NativeQuery;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.Caching;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.query.Procedure;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;
import org.springframework.data.repository.core.RepositoryInformation;

/** Finds the methods of a repository whose rows would pass no filter. */
record RepositoryCheck(
    RepositoryInformation repository,
    EntityManagerFactory factory,
    RepositoryRules rules,
    Statements statements) {
  private static final String NATIVE = "is a native query";
  private static final List<String> CACHING =
      List.of(
          Cacheable.class.getName(),
          CachePut.class.getName(),
          "javax.cache.annotation.CacheResult");

  /** Throws {@link IllegalStateException}, naming each one that is not marked. */
  void run() {
    List<String> faults =
        Arrays.stream(repository.getRepositoryInterface().getMethods())
            .filter(method -> !Modifier.isStatic(method.getModifiers()) && !method.isBridge())
            .filter(method -> !RepositoryRules.isExempt(method))
            .flatMap(
                method -> Stream.ofNullable(fault(method)).map(it -> method.getName() + " " + it))
            .distinct()
            .sorted()
            .toList();
    if (!faults.isEmpty()) {
      throw new IllegalStateException(
          "@RegateRowFilter cannot filter all of %s: %s. Rewrite each of these methods, or mark it @RegateUnfiltered if it may reach all rows."
              .formatted(repository.getRepositoryInterface().getName(), String.join("; ", faults)));
    }
  }

  private @Nullable String fault(Method method) {
    if (isCached(method) || isCached(repository.getRepositoryInterface())) {
      return "is cached, so callers would get each other's rows";
    } else if (AnnotatedElementUtils.hasAnnotation(method, Procedure.class)) {
      return "calls a stored procedure";
    } else if (isCustom(method)) {
      return "has an implementation of its own";
    }
    return repository.isQueryMethod(method) ? queryFault(method) : null;
  }

  private static boolean isCached(AnnotatedElement element) {
    Caching several = AnnotatedElementUtils.findMergedAnnotation(element, Caching.class);
    MergedAnnotations annotations = MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY);
    return CACHING.stream().anyMatch(annotations::isPresent)
        || (several != null && several.cacheable().length + several.put().length > 0);
  }

  /** A fragment, or a base class of the application's, can reach the database in any way. */
  private boolean isCustom(Method method) {
    return repository.isCustomMethod(method)
        || (repository.isBaseClassMethod(method)
            && !repository
                .getTargetClassMethod(method)
                .getDeclaringClass()
                .isAssignableFrom(SimpleJpaRepository.class));
  }

  private @Nullable String queryFault(Method method) {
    Query query = AnnotatedElementUtils.findMergedAnnotation(method, Query.class);
    String usualName = repository.getDomainType().getSimpleName() + "." + method.getName();
    if (query == null) {
      return namedQueryFault(usualName);
    } else if (query.nativeQuery()) {
      return NATIVE;
    }
    String fault =
        query.value().isEmpty()
            ? namedQueryFault(query.name().isEmpty() ? usualName : query.name())
            : jpqlFault(query.value());
    return fault != null || query.countQuery().isEmpty() ? fault : jpqlFault(query.countQuery());
  }

  private @Nullable String namedQueryFault(String name) {
    try (EntityManager lookup = factory.createEntityManager()) {
      var declared = (org.hibernate.query.Query<?>) lookup.createNamedQuery(name);
      return declared instanceof NativeQuery ? NATIVE : jpqlFault(declared.getQueryString());
    } catch (IllegalArgumentException noSuchQuery) {
      return null;
    }
  }

  private @Nullable String jpqlFault(String jpql) {
    try {
      new QueryRestriction(statements, rules.forTrial()).apply(statements.of(jpql, Object.class));
      return null;
    } catch (FilterException refused) {
      return "(" + refused.problem().message().replace(FilteredEntityManager.ADVICE, "") + ")";
    } catch (RuntimeException notYetJpql) {
      // Spring Data has still to fill in its expressions. The result is checked when it runs.
      return null;
    }
  }
}
