package dev.regate.filter;

import dev.regate.internal.language.filter.Elements;
import dev.regate.internal.language.filter.FilterErrors;
import dev.regate.internal.language.filter.SqlSyntax;
import dev.regate.internal.language.value.RegoString;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lists the database columns that a row filter may use, and their types. The types are needed to
 * select the rows that Rego would: a database converts {@code "7"} to {@code 7}, but Rego does not.
 * Instances are immutable.
 *
 * <p>A column is named as in the policy, without {@code input.}. Unless SQL is given for it, that
 * name is quoted, in the letter case that the database gives to unquoted names.
 */
public final class Columns {
  record Column(ColumnType type, @Nullable String sql) {}

  private final Map<String, Column> columns;

  private final Map<String, String> relations;

  private Columns(Builder builder) {
    this.columns = Map.copyOf(builder.columns);
    this.relations = Map.copyOf(builder.relations);
  }

  /** Returns a builder with no columns. */
  public static Builder builder() {
    return new Builder();
  }

  ColumnType type(String name) {
    String declared = Elements.unnumbered(name);
    boolean isValue = Elements.isElement(name) && columns.containsKey(declared);
    return relations.containsKey(declared) && !isValue ? ColumnType.RELATION : get(name).type();
  }

  String sql(String name, SqlSyntax syntax) {
    String sql = get(name).sql();
    return sql == null ? syntax.quoted(name) : "(" + sql + ")";
  }

  /** Returns the {@code FROM} and {@code WHERE} clauses for the rows of a relation. */
  String rows(String relation) {
    return Objects.requireNonNull(relations.get(Elements.unnumbered(relation)));
  }

  private Column get(String numbered) {
    String name = Elements.unnumbered(numbered);
    Column column = columns.get(name);
    if (column == null) {
      throw FilterErrors.untranslatable(
          "the filter uses the column "
              + RegoString.of(name)
              + ", which is not among the declared columns "
              + new TreeSet<>(columns.keySet()));
    } else if (column.sql() == null && !name.equals(numbered)) {
      throw FilterErrors.untranslatable(
          "the column "
              + name
              + " is in a relation, so it must be declared with its SQL expression");
    }
    return column;
  }

  /**
   * Collects columns. Each method throws {@link IllegalArgumentException} for a name that is taken,
   * or is not made of ASCII identifiers and dots. Not thread-safe.
   */
  public static final class Builder {
    private static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*+(\\.[A-Za-z_]\\w*+)*+");

    private final Map<String, Column> columns = new HashMap<>();
    private final Map<String, String> relations = new HashMap<>();

    private Builder() {}

    /** Adds a column of strings, such as {@code customers.region}. */
    public Builder text(String name) {
      return add(name, ColumnType.TEXT, null);
    }

    /**
     * Adds a column of strings with the SQL that refers to it, such as {@code c.area}. The SQL is
     * inserted into queries unchecked.
     */
    public Builder text(String name, String sql) {
      return add(name, ColumnType.TEXT, Objects.requireNonNull(sql, "sql"));
    }

    /** Adds a column of numbers. */
    public Builder number(String name) {
      return add(name, ColumnType.NUMBER, null);
    }

    /**
     * Adds a column of numbers with the SQL that refers to it. The SQL is inserted into queries
     * unchecked.
     */
    public Builder number(String name, String sql) {
      return add(name, ColumnType.NUMBER, Objects.requireNonNull(sql, "sql"));
    }

    /** Adds a column of booleans. */
    public Builder bool(String name) {
      return add(name, ColumnType.BOOLEAN, null);
    }

    /**
     * Adds a column of booleans with the SQL that refers to it. The SQL is inserted into queries
     * unchecked.
     */
    public Builder bool(String name, String sql) {
      return add(name, ColumnType.BOOLEAN, Objects.requireNonNull(sql, "sql"));
    }

    /** Adds a column of UUIDs. A policy sees them in lower case, with hyphens. */
    public Builder uuid(String name) {
      return add(name, ColumnType.UUID, null);
    }

    /**
     * Adds a column of UUIDs with the SQL that refers to it. The SQL is inserted into queries
     * unchecked.
     */
    public Builder uuid(String name, String sql) {
      return add(name, ColumnType.UUID, Objects.requireNonNull(sql, "sql"));
    }

    /** Adds a column of dates. A policy sees them as {@code 2030-01-31}. */
    public Builder date(String name) {
      return add(name, ColumnType.DATE, null);
    }

    /**
     * Adds a column of dates with the SQL that refers to it. The SQL is inserted into queries
     * unchecked.
     */
    public Builder date(String name, String sql) {
      return add(name, ColumnType.DATE, Objects.requireNonNull(sql, "sql"));
    }

    /**
     * Adds a column of instants, which a policy sees as strings such as {@code
     * 2030-01-31T09:30:00Z}. In MySQL, the column must be a {@code DATETIME} in UTC.
     */
    public Builder instant(String name) {
      return add(name, ColumnType.INSTANT, null);
    }

    /**
     * Adds a column of instants with the SQL that refers to it. The SQL is inserted into queries
     * unchecked.
     */
    public Builder instant(String name, String sql) {
      return add(name, ColumnType.INSTANT, Objects.requireNonNull(sql, "sql"));
    }

    /**
     * Adds a to-many relation, such as {@code docs.shares}. Also add each column of the related
     * rows with its SQL, under a name such as {@code docs.shares.user}. If the relation's elements
     * are plain values, add their column under the relation's own name. The SQL is inserted into
     * queries unchecked.
     *
     * @param from the tables that hold the related rows, such as {@code shares s}. Their aliases
     *     must differ from the aliases of other relations and of the outer query.
     * @param on the SQL condition that joins the related rows to their owner, such as {@code
     *     s.doc_id = docs.id}
     */
    public Builder many(String name, String from, String on) {
      requireName(name);
      if (from.isBlank() || on.isBlank()) {
        throw new IllegalArgumentException("the SQL of the relation " + name + " is blank");
      } else if (relations.putIfAbsent(name, "FROM " + from + " WHERE (" + on + ")") != null) {
        throw new IllegalArgumentException("the relation " + name + " is added twice");
      }
      return this;
    }

    private static void requireName(String name) {
      if (!NAME.matcher(name).matches()) {
        throw new IllegalArgumentException(
            "a column's name must be like customers.region, but is " + RegoString.of(name));
      }
    }

    private Builder add(String name, ColumnType type, @Nullable String sql) {
      requireName(name);
      if (sql != null && sql.isBlank()) {
        throw new IllegalArgumentException("the SQL of the column " + name + " is blank");
      } else if (columns.putIfAbsent(name, new Column(type, sql)) != null) {
        throw new IllegalArgumentException("the column " + name + " is added twice");
      }
      return this;
    }

    /** Returns the columns so far. */
    public Columns build() {
      return new Columns(this);
    }
  }
}
