package dev.regate.spring.internal.jpa;

import dev.regate.filter.SqlDialect;
import dev.regate.spi.DecisionShape;
import dev.regate.spring.data.RegateRowFilter;
import dev.regate.spring.data.RegateRowFilters;
import dev.regate.spring.internal.shape.CallerShapes;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.metamodel.ManagedType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.dialect.Dialect;
import org.hibernate.dialect.H2Dialect;
import org.hibernate.dialect.MySQLDialect;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.dialect.SQLServerDialect;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactoryBean;
import org.springframework.data.jpa.repository.support.SimpleJpaRepository;

/** Gives each JPA repository a filtered entity manager before Spring Data builds it. */
final class JpaRepositories {
  private final DeclaredRules declared;
  private final Supplier<RegateRowFilters> filters;
  private final Map<EntityManagerFactory, FilteredEntities> units = new ConcurrentHashMap<>();

  JpaRepositories(DeclaredRules declared, Supplier<RegateRowFilters> filters) {
    this.declared = declared;
    this.filters = filters;
  }

  /** Returns whether a bean is a JPA repository, or the factory of one. */
  static boolean isOne(Object bean) {
    return bean instanceof JpaRepositoryFactoryBean
        || SimpleJpaRepository.class.isAssignableFrom(AopUtils.getTargetClass(bean));
  }

  /** Returns whether any persistence unit of the application has a filtered entity. */
  boolean hasFilteredEntities(ListableBeanFactory beans) {
    return BeanFactoryUtils.beansOfTypeIncludingAncestors(beans, EntityManagerFactory.class)
        .values()
        .stream()
        .anyMatch(factory -> !new FilteredEntities(factory, declared).isEmpty());
  }

  /** Returns the rules of the persistence units that the repositories so far belong to. */
  Stream<RegateRowFilter> entityRules() {
    return units.values().stream().flatMap(FilteredEntities::allRules);
  }

  /**
   * Returns the shapes of those rules, and of the repositories' own, for each of their entities.
   */
  List<DecisionShape> shapes() {
    EntityShapes rows = new EntityShapes();
    List<DecisionShape> shapes = new ArrayList<>();
    for (EntityManagerFactory factory : units.keySet()) {
      for (ManagedType<?> type : factory.getMetamodel().getEntities()) {
        Class<?> entity = type.getJavaType();
        if (entity != null) {
          Set<RegateRowFilter> rules = new HashSet<>(declared.of(entity));
          rules.addAll(declared.ofRepositories(entity));
          rules.forEach(rule -> shapes.add(CallerShapes.ofFilter(rule.value(), rows.of(type))));
        }
      }
    }
    return shapes;
  }

  /** Returns false if the repository's entity manager is out of reach. */
  boolean prepare(Object factoryBean, Class<?> repository) {
    if (!(factoryBean instanceof JpaRepositoryFactoryBean<?, ?, ?> bean)) {
      return false;
    }
    // It has no getter, and only it knows which of several persistence units is the repository's.
    DirectFieldAccessor fields = new DirectFieldAccessor(bean);
    if (!fields.isReadableProperty("entityManager")
        || !(fields.getPropertyValue("entityManager") instanceof EntityManager plain)) {
      return false;
    }
    EntityManagerFactory factory = plain.getEntityManagerFactory();
    FilteredEntities filtered = units.computeIfAbsent(factory, this::checkedEntities);
    if (RepositoryRules.isExempt(repository)) {
      return true;
    }
    Class<?> entity = DeclaredRules.entityOf(repository);
    RegateRowFilter rule = rule(repository, entity, filtered);
    if (rule == null && filtered.isEmpty()) {
      return true;
    }
    SqlDialect dialect = dialect(factory);
    RepositoryRules rules = new RepositoryRules(entity, rule, filtered, filters, dialect);
    Statements statements = new Statements(factory);
    bean.setEntityManager(FilteredEntityManager.of(plain, rules, statements));
    dropGeneratedQueries(fields);
    bean.addRepositoryFactoryCustomizer(
        repositories ->
            repositories.addRepositoryProxyPostProcessor(
                (proxy, information) -> {
                  if (!rules.isUsed()) {
                    // A factory bean of the application's has taken another entity manager.
                    throw FilteredRepositories.ignored(repository);
                  }
                  new RepositoryCheck(information, factory, rules, statements).run();
                  proxy.addAdvice(0, rules);
                }));
    return true;
  }

  /**
   * Under Spring AOT, Spring Data 4 generates the query methods, on an entity manager of their own.
   * Without them it derives the queries as usual. {@link RepositoryCheck} refuses any that remain.
   */
  private static void dropGeneratedQueries(DirectFieldAccessor factoryBean) {
    if (factoryBean.isReadableProperty("fragments")
        && factoryBean.getPropertyValue("fragments") instanceof List<?> sources) {
      sources.removeIf(
          source -> source.getClass().getName().matches(".*__\\w*BeanDefinitions\\$.+"));
    }
  }

  private FilteredEntities checkedEntities(EntityManagerFactory factory) {
    FilteredEntities filtered = new FilteredEntities(factory, declared);
    if (!filtered.isEmpty()) {
      AssociationCheck.run(factory, filtered);
    }
    return filtered;
  }

  /** Returns the rule for a repository's own entity. */
  private @Nullable RegateRowFilter rule(
      Class<?> repository, Class<?> entity, FilteredEntities filtered) {
    Class<?> subclass = filtered.subclassWithOtherRules(entity).orElse(null);
    if (subclass != null) {
      throw new IllegalStateException(
          "The repository of %s would ignore the @RegateRowFilter of %s. Move it to the superclass."
              .formatted(entity.getName(), subclass.getName()));
    }
    RegateRowFilter own = DeclaredRules.on(repository);
    if (own != null) {
      return own;
    }
    Set<RegateRowFilter> rules = declared.of(entity);
    if (rules.size() > 1) {
      throw new IllegalStateException(
          "%s needs @RegateRowFilter or @RegateUnfiltered: the other repositories of %s have different rules."
              .formatted(repository.getName(), entity.getName()));
    }
    return rules.stream().findAny().orElse(null);
  }

  private static SqlDialect dialect(EntityManagerFactory factory) {
    Dialect dialect =
        factory.unwrap(SessionFactoryImplementor.class).getJdbcServices().getDialect();
    if (dialect instanceof PostgreSQLDialect) {
      return SqlDialect.POSTGRESQL;
    } else if (dialect instanceof MySQLDialect) {
      return SqlDialect.MYSQL;
    } else if (dialect instanceof H2Dialect) {
      return SqlDialect.H2;
    } else if (dialect instanceof SQLServerDialect) {
      return SqlDialect.SQL_SERVER;
    } else if (dialect.getClass().getSimpleName().equals("SQLiteDialect")) {
      return SqlDialect.SQLITE;
    }
    throw new IllegalStateException(
        "@RegateRowFilter cannot write SQL for "
            + dialect
            + ". It needs PostgreSQL, MySQL, MariaDB, H2, SQL Server or SQLite.");
  }
}
