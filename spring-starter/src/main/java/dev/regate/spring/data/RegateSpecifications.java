package dev.regate.spring.data;

import dev.regate.filter.RowFilter;
import dev.regate.filter.SqlDialect;
import dev.regate.spring.internal.jpa.Criteria;
import java.util.Objects;
import org.springframework.data.jpa.domain.Specification;

/** Turns row filters into specifications of Spring Data JPA, with Hibernate as the provider. */
public final class RegateSpecifications {
  private RegateSpecifications() {}

  /**
   * Returns a specification that selects the entities which pass a filter.
   *
   * <p>Each column of the filter refers to the entity's attribute of the same name, either as
   * written or in camel case. The attribute may be a string, number, boolean, enum, {@code UUID},
   * {@code LocalDate}, {@code Instant} or collection. An attribute of any other type can only be
   * compared with null. Otherwise the query throws {@link dev.regate.filter.FilterException}.
   *
   * @param table the unknown that an entity stands for: {@code customers} for {@code
   *     input.customers}
   * @param dialect the kind of database. It is needed because JPA on its own can compare text only
   *     by the database's collation.
   */
  public static <T> Specification<T> of(RowFilter filter, String table, SqlDialect dialect) {
    Objects.requireNonNull(filter, "filter");
    Objects.requireNonNull(table, "table");
    Objects.requireNonNull(dialect, "dialect");
    return (root, query, builder) -> Criteria.of(filter.condition(), root, builder, table, dialect);
  }
}
