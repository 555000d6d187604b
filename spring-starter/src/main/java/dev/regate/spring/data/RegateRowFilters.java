package dev.regate.spring.data;

import dev.regate.authz.Decider;
import dev.regate.filter.FilterQuery;
import dev.regate.filter.RowFilter;
import dev.regate.spring.internal.ThreadScope;
import dev.regate.spring.internal.mask.CallerInput;
import dev.regate.spring.internal.shape.DeclaredShapes;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.util.ConcurrentLruCache;

/**
 * Makes row filters for the caller on the current thread, who is {@code input.identity}. Each rule
 * names its unknowns in its METADATA. The starter provides it as a bean. Thread-safe.
 */
public final class RegateRowFilters implements BeanFactoryAware {
  private static final int MOST_RULES = 1024;

  private final ConcurrentLruCache<String, FilterQuery> queries;
  private final ThreadScope system = new ThreadScope();
  private volatile @Nullable BeanFactory beans;

  /**
   * Creates an instance that logs each filter as a decision of the given decider. It never closes
   * the decider.
   */
  public RegateRowFilters(Decider decider) {
    Objects.requireNonNull(decider, "decider");
    this.queries = new ConcurrentLruCache<>(MOST_RULES, rule -> query(decider, rule));
  }

  private FilterQuery query(Decider decider, String rule) {
    FilterQuery query = FilterQuery.of(decider, rule);
    BeanFactory application = beans;
    if (application != null) {
      application.getBeanProvider(DeclaredShapes.class).ifUnique(shapes -> shapes.useFilter(rule));
    }
    return query;
  }

  /** Spring calls it, so that {@code identity.roles} follows the application's role hierarchy. */
  @Override
  public void setBeanFactory(BeanFactory beans) {
    this.beans = beans;
  }

  /**
   * Returns the current caller's filter from a rule such as {@code shop/include}.
   *
   * @throws dev.regate.PolicyException if the rule is missing or has no unknowns. With {@code
   *     regate.strict-input}, it is also thrown if the rule reads a field that its input lacks.
   * @throws dev.regate.filter.FilterException if the filter cannot be made
   */
  public RowFilter filter(String rule) {
    return filter(rule, Map.of());
  }

  /**
   * Returns the current caller's filter as {@link #filter(String)} does, and gives the rule further
   * values as {@code input.args}.
   */
  public RowFilter filter(String rule, Map<String, ?> args) {
    Map<String, Object> input = CallerInput.current(beans);
    input.put("args", args);
    return queries.get(rule).filter(input);
  }

  /**
   * Runs work with every {@link RegateRowFilter} turned off, so that repositories see all rows, and
   * returns its result. This applies only to the current thread, and only until the work returns.
   * It does not affect the result of {@link #filter}.
   */
  public <T extends @Nullable Object> T asSystem(Supplier<T> work) {
    boolean before = system.enter();
    try {
      return work.get();
    } finally {
      system.leave(before);
    }
  }

  /** As {@link #asSystem}, for work that has no result. */
  public void runAsSystem(Runnable work) {
    asSystem(
        () -> {
          work.run();
          return true;
        });
  }

  /** Returns whether this thread is inside {@link #asSystem}. */
  public boolean isSystem() {
    return system.isEntered();
  }
}
