package dev.regate.spi;

import java.util.List;

/**
 * A remote client's request for a row filter.
 *
 * @param rule the rule that says which rows pass. It need not exist.
 * @param unknowns the parts of the input that stand for a row, such as {@code input.customers}. If
 *     the list is empty, they are taken from the rule's METADATA.
 * @param maskRule the path of the rule that masks columns, such as {@code shop/masks}. If it is
 *     empty, the mask rule in the rule's METADATA is used, if there is any.
 */
public record FilterLookup(Lookup rule, List<String> unknowns, String maskRule) {
  /** Copies the list. */
  public FilterLookup {
    unknowns = List.copyOf(unknowns);
  }
}
