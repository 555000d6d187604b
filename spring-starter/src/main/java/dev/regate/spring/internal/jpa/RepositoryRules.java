package dev.regate.spring.internal.jpa;

import dev.regate.ErrorCode;
import dev.regate.filter.Condition;
import dev.regate.filter.FilterException;
import dev.regate.filter.RowFilter;
import dev.regate.filter.SqlDialect;
import dev.regate.spring.data.RegateRowFilter;
import dev.regate.spring.data.RegateRowFilters;
import dev.regate.spring.data.RegateUnfiltered;
import dev.regate.spring.internal.ThreadScope;
import dev.regate.spring.internal.mask.CallerInput;
import jakarta.persistence.Entity;
import jakarta.persistence.MappedSuperclass;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** Says when a repository's queries are filtered, and by what. It sees each call of its methods. */
final class RepositoryRules implements MethodInterceptor {
  private final Class<?> entity;
  private final @Nullable RegateRowFilter rule;
  private final FilteredEntities filtered;
  private final Supplier<RegateRowFilters> filters;
  private final SqlDialect dialect;
  private final ThreadScope exempt = new ThreadScope();
  private final ThreadScope deciding = new ThreadScope();

  /** Until its first call, Spring Data makes queries only to inspect them. */
  private volatile boolean called;

  private volatile boolean used;

  /**
   * Creates the rules of one repository.
   *
   * @param rule null if only the other entities that its queries reach are filtered
   */
  RepositoryRules(
      Class<?> entity,
      @Nullable RegateRowFilter rule,
      FilteredEntities filtered,
      Supplier<RegateRowFilters> filters,
      SqlDialect dialect) {
    this.entity = entity;
    this.rule = rule;
    this.filtered = filtered;
    this.filters = filters;
    this.dialect = dialect;
  }

  static boolean isExempt(Method method) {
    return AnnotatedElementUtils.isAnnotated(method, RegateUnfiltered.class)
        || method.getDeclaringClass().isAnnotationPresent(RegateUnfiltered.class);
  }

  /** Returns whether a repository has the mark in place of a rule. */
  static boolean isExempt(Class<?> repository) {
    return repository.isAnnotationPresent(RegateUnfiltered.class)
        && DeclaredRules.on(repository) == null;
  }

  Class<?> entity() {
    return entity;
  }

  boolean hasOwnRule() {
    return rule != null;
  }

  void noteUse() {
    if (!used) {
      used = true;
    }
  }

  /** Returns whether Spring Data has turned to the filtered entity manager at all. */
  boolean isUsed() {
    return used;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    called = true;
    if (!isExempt(call.getMethod())) {
      return call.proceed();
    }
    boolean before = exempt.enter();
    try {
      return call.proceed();
    } finally {
      exempt.leave(before);
    }
  }

  /** Returns whether a query that is made now has to be filtered. */
  boolean apply() {
    // The engine may depend on a repository without a rule, so that asks for it only at need.
    return called && !exempt.isEntered() && (rule == null || !isSystem());
  }

  /** Returns the filters by entity. Each is decided once, if the query needs it. */
  Function<Class<?>, Optional<EntityFilter>> forOneQuery() {
    Map<Class<?>, Optional<EntityFilter>> decided = new HashMap<>();
    return type -> decided.computeIfAbsent(type, this::callersFilter);
  }

  private Optional<EntityFilter> callersFilter(Class<?> type) {
    return isFiltered(type) && !isSystem()
        ? Optional.of(filter(type, this::decide))
        : Optional.empty();
  }

  boolean isSystem() {
    return filters.get().isSystem();
  }

  /** Returns filters that need no caller and pass every row, for trying a query at startup. */
  Function<Class<?>, Optional<EntityFilter>> forTrial() {
    return type ->
        isFiltered(type)
            ? Optional.of(
                filter(
                    type, (rows, by) -> new EntityFilter(rows, "", new Condition.All(), dialect)))
            : Optional.empty();
  }

  private boolean isFiltered(Class<?> type) {
    return (rule != null && entity.isAssignableFrom(type))
        || ((type.isAnnotationPresent(Entity.class)
                || type.isAnnotationPresent(MappedSuperclass.class))
            && filtered.fitIn(type))
        || !filtered.rulesOf(type).isEmpty();
  }

  private EntityFilter filter(
      Class<?> type, BiFunction<Class<?>, RegateRowFilter, EntityFilter> decision) {
    if (rule != null && entity.isAssignableFrom(type)) {
      return decision.apply(entity, rule);
    } else if (filtered.subclassWithOtherRules(type).isPresent()) {
      throw FilteredEntityManager.unfilterable("a query of the supertype " + type.getName());
    }
    Set<RegateRowFilter> rules = filtered.rulesOf(type);
    if (rules.size() > 1) {
      throw FilteredEntityManager.unfilterable(
          type.getName()
              + ", because its repositories have different rules and the"
              + " entity has no @RegateRowFilter of its own");
    }
    return decision.apply(type, rules.iterator().next());
  }

  private EntityFilter decide(Class<?> type, RegateRowFilter by) {
    if (!by.anonymous() && !CallerInput.hasIdentity()) {
      throw refusal(
          by,
          "has no caller: nobody is authenticated on this thread. Run background"
              + " work in RegateRowFilters.asSystem, or set anonymous = true in"
              + " @RegateRowFilter to let the policy decide without an identity");
    } else if (deciding.isEntered()) {
      throw refusal(
          by,
          "reads the repository that it filters. Wrap that query, which is"
              + " probably in a data provider, in RegateRowFilters.asSystem");
    }
    RowFilter filter;
    boolean before = deciding.enter();
    try {
      filter = filters.get().filter(by.value());
    } finally {
      deciding.leave(before);
    }
    if (filter.unknownNames().size() != 1) {
      throw refusal(
          by,
          "must have one unknown, but has "
              + filter.unknownNames()
              + ". List only the entity's row, such as input.customers,"
              + " under compile.unknowns in the rule's METADATA");
    }
    return new EntityFilter(type, filter.unknownNames().get(0), filter.condition(), dialect);
  }

  private static FilterException refusal(RegateRowFilter by, String reason) {
    return new FilterException(ErrorCode.EVAL_INPUT, "the row filter " + by.value() + " " + reason);
  }
}
