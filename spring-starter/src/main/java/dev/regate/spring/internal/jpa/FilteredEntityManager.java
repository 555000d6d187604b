package dev.regate.spring.internal.jpa;

import dev.regate.ErrorCode;
import dev.regate.filter.FilterException;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityNotFoundException;
import jakarta.persistence.FlushModeType;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Query;
import jakarta.persistence.criteria.CriteriaDelete;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.CriteriaUpdate;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.hibernate.LockMode;
import org.hibernate.query.NativeQuery;
import org.hibernate.query.sqm.SqmQuerySource;
import org.hibernate.query.sqm.tree.SqmStatement;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;

/**
 * Stands between a repository and its entity manager. Spring Data makes all its queries there,
 * whatever the kind of method, so that is the one place where none is missed.
 */
final class FilteredEntityManager implements InvocationHandler {
  static final String ADVICE = "; if the method may reach all rows, mark it @RegateUnfiltered";

  private final EntityManager target;
  private final RepositoryRules rules;
  private final Statements statements;

  private FilteredEntityManager(
      EntityManager target, RepositoryRules rules, Statements statements) {
    this.target = target;
    this.rules = rules;
    this.statements = statements;
  }

  static EntityManager of(EntityManager target, RepositoryRules rules, Statements statements) {
    return (EntityManager)
        Proxy.newProxyInstance(
            EntityManager.class.getClassLoader(),
            new Class<?>[] {EntityManager.class},
            new FilteredEntityManager(target, rules, statements));
  }

  static FilterException unfilterable(String what) {
    return new FilterException(
        ErrorCode.UNTRANSLATABLE, "a row filter cannot be applied to " + what + ADVICE);
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A proxy equals only itself.
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    rules.noteUse();
    if (name.equals("equals")) {
      return proxy == arguments[0];
    } else if (rules.apply()) {
      Query filtered =
          switch (name) {
            case "createQuery" ->
                arguments[0] instanceof String jpql
                    ? restricted(statements.of(jpql, resultType(arguments)))
                    : criteria(arguments[0]);
            case "createNamedQuery" -> named((String) arguments[0], resultType(arguments));
            default -> null;
          };
      if (filtered != null) {
        return filtered;
      } else if (name.endsWith("Query")
          && !name.equals("createQuery")
          && !name.equals("createNamedQuery")) {
        refuseSql();
      } else if (rules.hasOwnRule()) {
        switch (name) {
          case "find" -> {
            return find(arguments);
          }
          case "getReference" -> {
            Object found = find(arguments);
            if (found == null) {
              throw notFound((Class<?>) arguments[0], arguments[1]);
            }
            return found;
          }
          case "merge", "remove" -> requireNotHidden(arguments[0], name.equals("merge"));
          default -> {}
        }
      }
    }
    return AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
  }

  /** Nothing tells which rows SQL reaches, by a view or a function if not by their table. */
  private void refuseSql() {
    if (!rules.isSystem()) {
      throw unfilterable("a native query or a stored procedure");
    }
  }

  private static Class<?> resultType(Object[] arguments) {
    return arguments.length > 1 ? (Class<?>) arguments[1] : Object.class;
  }

  private Query query(String jpql, Class<?> result) {
    return Objects.requireNonNull(restricted(statements.of(jpql, result)));
  }

  private @Nullable Query criteria(Object criteria) {
    if (!(criteria instanceof SqmStatement<?> statement)) {
      throw unfilterable("a query of " + criteria.getClass());
    }
    // Spring Data keeps a derived query's criteria for the next caller, but they join no subquery.
    return restricted(StatementParts.of(statement, () -> statement));
  }

  /** Returns null if the query is to run as it was written. */
  private @Nullable Query restricted(StatementParts parts) {
    boolean filtered = new QueryRestriction(statements, rules.forOneQuery()).apply(parts);
    SqmStatement<?> statement = parts.statement;
    if (!filtered && !rules.hasOwnRule()) {
      return null;
    } else if (statement.getQuerySource() != SqmQuerySource.CRITERIA
        && !(statement instanceof CriteriaQuery)) {
      throw unfilterable("an insert, or a change with a common table expression");
    } else if (statement instanceof CriteriaUpdate<?> update) {
      return target.createQuery(update);
    } else if (statement instanceof CriteriaDelete<?> delete) {
      return target.createQuery(delete);
    }
    return target.createQuery((CriteriaQuery<?>) statement);
  }

  private @Nullable Query named(String name, Class<?> result) {
    try (EntityManager lookup = target.getEntityManagerFactory().createEntityManager()) {
      org.hibernate.query.Query<?> declared =
          (org.hibernate.query.Query<?>) lookup.createNamedQuery(name);
      if (declared instanceof NativeQuery) {
        refuseSql();
        return null;
      }
      Query query = restricted(statements.of(declared.getQueryString(), result));
      if (query == null) {
        return null;
      }
      LockMode lock = declared.getLockOptions().getLockMode();
      if (lock != LockMode.NONE) {
        query.setLockMode(declared.getLockMode());
      }
      declared.getHints().forEach(query::setHint);
      return query;
    }
  }

  /** Asks the database, since the persistence context and the caches hold others' rows too. */
  private @Nullable Object find(Object[] arguments) {
    if (arguments.length < 2 || !(arguments[0] instanceof Class<?> entity)) {
      throw unfilterable("this overload of EntityManager's method for finding an entity");
    }
    Query query = query("select e" + byId(entity), entity).setParameter("id", arguments[1]);
    for (int i = 2; i < arguments.length; i++) {
      if (arguments[i] instanceof LockModeType lock) {
        query.setLockMode(lock);
      } else if (arguments[i] instanceof Map<?, ?> hints) {
        hints.forEach((name, value) -> query.setHint((String) name, value));
      } else if (arguments[i] != null) {
        throw unfilterable("this overload of EntityManager's method for finding an entity");
      }
    }
    List<?> found = query.getResultList();
    return found.isEmpty() ? null : found.get(0);
  }

  /** Saving an object with a hidden row's ID would overwrite that row. */
  private void requireNotHidden(Object entity, boolean merging) {
    // Hibernate writes the changes of an entity that it manages, whether it is merged or not.
    if (merging && target.contains(entity)) {
      return;
    }
    Object id = target.getEntityManagerFactory().getPersistenceUnitUtil().getIdentifier(entity);
    String stored = "select 1" + byId(rules.entity());
    if (id != null
        && hasRow(target.createQuery(stored), id)
        && !hasRow(query(stored, Object.class), id)) {
      throw notFound(rules.entity(), id);
    }
  }

  private static boolean hasRow(Query query, Object id) {
    return !query
        .setParameter("id", id)
        .setFlushMode(FlushModeType.COMMIT)
        .getResultList()
        .isEmpty();
  }

  private String byId(Class<?> entity) {
    return " from " + target.getMetamodel().entity(entity).getName() + " e where id(e) = :id";
  }

  private static EntityNotFoundException notFound(Class<?> entity, Object id) {
    return new EntityNotFoundException("Unable to find " + entity.getName() + " with id " + id);
  }
}
