/**
 * Lets a policy decide which rows and fields a caller may see. {@link
 * dev.regate.filter.FilterQuery} turns a rule into a filter for rows, such as an SQL condition.
 * {@link dev.regate.filter.MaskQuery} turns a rule into a mask that hides fields.
 *
 * <p>Arguments and results are never null unless they are marked {@code @Nullable}.
 */
@NullMarked
package dev.regate.filter;

import org.jspecify.annotations.NullMarked;
