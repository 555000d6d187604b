/**
 * Limits database queries to the rows that a policy lets the current caller see. Annotate a Spring
 * Data JPA entity or repository with {@link dev.regate.spring.data.RegateRowFilter}, or get a
 * filter for your own queries from {@link dev.regate.spring.data.RegateRowFilters}.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.spring.data;

import org.jspecify.annotations.NullMarked;
