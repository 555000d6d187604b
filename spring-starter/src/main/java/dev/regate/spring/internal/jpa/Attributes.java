package dev.regate.spring.internal.jpa;

import dev.regate.ErrorCode;
import dev.regate.Value;
import dev.regate.filter.FilterException;
import jakarta.persistence.criteria.From;
import jakarta.persistence.criteria.Join;
import jakarta.persistence.criteria.JoinType;
import jakarta.persistence.criteria.Path;
import jakarta.persistence.criteria.Root;
import jakarta.persistence.criteria.Subquery;
import jakarta.persistence.metamodel.Attribute;
import jakarta.persistence.metamodel.ManagedType;
import jakarta.persistence.metamodel.PluralAttribute;
import jakarta.persistence.metamodel.SingularAttribute;
import jakarta.persistence.metamodel.Type;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the attributes for columns, also inside embedded objects, associations and collections.
 *
 * @param name what the columns call {@code from}: the table, or an element of a collection
 * @param collection what it is an element of
 * @param outer has the other columns, if this has an element
 */
record Attributes(
    String name,
    From<?, ?> from,
    Type<?> type,
    @Nullable Member collection,
    @Nullable Attributes outer) {
  private static final Pattern WORD_START = Pattern.compile("_([a-z])");

  record Member(From<?, ?> owner, Attribute<?, ?> attribute) {}

  static Attributes of(String table, Root<?> root) {
    return new Attributes(table, root, root.getModel(), null, null);
  }

  /** Returns the Java type of a column, or null for a collection. */
  @Nullable Class<?> javaType(String column) {
    Attributes scope = scope(column);
    if (column.equals(scope.name)) {
      return scope.type.getJavaType();
    }
    // Only a path knows the type of an attribute that a generic superclass declares.
    return scope.member(column).attribute() instanceof PluralAttribute
        ? null
        : path(column).getJavaType();
  }

  Path<?> path(String column) {
    Attributes scope = scope(column);
    if (column.equals(scope.name)) {
      return scope.from;
    }
    Member member = scope.member(column);
    return member.owner().get(member.attribute().getName());
  }

  /** Makes a subquery range over a collection, and returns the attributes inside it. */
  Attributes within(Subquery<?> subquery, String column, String element) {
    Member member = scope(column).member(column);
    From<?, ?> owner =
        member.owner() instanceof Root<?> root
            ? subquery.correlate(root)
            : subquery.correlate((Join<?, ?>) member.owner());
    PluralAttribute<?, ?, ?> attribute = (PluralAttribute<?, ?, ?>) member.attribute();
    return new Attributes(
        element, owner.join(attribute.getName()), attribute.getElementType(), member, this);
  }

  /** Returns the innermost of the row and the elements that has a column. */
  private Attributes scope(String column) {
    if (column.equals(name) || column.startsWith(name + ".")) {
      return this;
    } else if (outer == null) {
      throw new FilterException(
          ErrorCode.UNTRANSLATABLE, "the column " + Value.of(column) + " is not in " + name);
    }
    Attributes found = outer.scope(column);
    // Hibernate 7 gives two joins of one collection the same alias, so the inner hides the outer.
    if (collection != null && collection.equals(found.collection)) {
      throw new FilterException(
          ErrorCode.UNTRANSLATABLE,
          "in JPA, a filter cannot use two elements of "
              + collection.attribute().getName()
              + " at once");
    }
    return found;
  }

  private Member member(String column) {
    String[] steps = column.substring(name.length() + 1).split("\\.", -1);
    From<?, ?> owner = from;
    Attribute<?, ?> attribute = attribute(type, steps[0], column);
    for (int i = 1; i < steps.length; i++) {
      if (!(attribute instanceof SingularAttribute<?, ?> one)) {
        throw missing(column);
      }
      attribute = attribute(one.getType(), steps[i], column);
      owner = outerJoin(owner, one.getName());
    }
    return new Member(owner, attribute);
  }

  private static Attribute<?, ?> attribute(Type<?> owner, String name, String column) {
    String camel = WORD_START.matcher(name).replaceAll(it -> it.group(1).toUpperCase(Locale.ROOT));
    return named(owner, name).or(() -> named(owner, camel)).orElseThrow(() -> missing(column));
  }

  private static FilterException missing(String column) {
    return new FilterException(
        ErrorCode.UNTRANSLATABLE,
        "the row filter reads "
            + Value.of(column)
            + ", but the entity has no attribute of that name");
  }

  private static Optional<Attribute<?, ?>> named(Type<?> owner, String name) {
    if (owner instanceof ManagedType<?> managed) {
      for (Attribute<?, ?> attribute : managed.getAttributes()) {
        if (attribute.getName().equals(name)) {
          return Optional.of(attribute);
        }
      }
    }
    return Optional.empty();
  }

  /** A plain path is an inner join, which drops the rows that another alternative allows. */
  private static From<?, ?> outerJoin(From<?, ?> owner, String name) {
    for (Join<?, ?> join : owner.getJoins()) {
      if (join.getJoinType() == JoinType.LEFT
          && join.getOn() == null
          && join.getAttribute() != null
          && join.getAttribute().getName().equals(name)) {
        return join;
      }
    }
    return owner.join(name, JoinType.LEFT);
  }
}
