package dev.regate.filter;

import dev.regate.Value;
import java.util.List;

/**
 * The condition that a row must satisfy to pass a row filter, as an immutable tree.
 *
 * <p>A condition has Rego's meaning, so it is either true or false for every row. SQL's NULL is the
 * ordinary value {@code null}, and text is compared by code point. Values of different types are
 * unequal, and are ordered {@code null < booleans < numbers < strings}.
 *
 * <p>A column is named by its path under {@code input}, such as {@code customers.region}. Later
 * releases may add kinds of condition, and constants to {@link Relation} and {@link Place}. Code
 * that translates a condition must therefore fail on anything that it does not recognize.
 */
public sealed interface Condition {
  /** Every row passes. This condition appears only on its own or inside an {@link Exists}. */
  record All() implements Condition {}

  /** No row passes. It is never a part of another condition. */
  record None() implements Condition {}

  /** All of the parts hold. */
  record And(List<Condition> parts) implements Condition {
    /** Copies the list. */
    public And {
      parts = List.copyOf(parts);
    }
  }

  /** At least one of the parts holds. */
  record Or(List<Condition> parts) implements Condition {
    /** Copies the list. */
    public Or {
      parts = List.copyOf(parts);
    }
  }

  /** The part does not hold. */
  record Not(Condition part) implements Condition {}

  /** Compares a column, on the left of the operator, with a value. */
  record Compare(String column, Relation relation, Value value) implements Condition {}

  /** Compares a column, on the left of the operator, with another column. */
  record CompareColumns(String column, Relation relation, String other) implements Condition {}

  /** A column equals one of the values. */
  record In(String column, List<Value> values) implements Condition {
    /** Copies the list. */
    public In {
      values = List.copyOf(values);
    }
  }

  /**
   * A column is a string that starts with, ends with or contains the text, depending on {@code
   * place}. The text has no wildcards.
   */
  record Match(String column, Place place, String text) implements Condition {}

  /**
   * A collection, such as a to-many relation, has an element for which a condition holds.
   *
   * @param element the name by which {@code where} refers to the element. It is the collection's
   *     name with a number in brackets, such as {@code docs.shares[1]}. A field of the element is
   *     then a column such as {@code docs.shares[1].user}.
   */
  record Exists(String collection, String element, Condition where) implements Condition {}

  /** How two values compare. */
  enum Relation {
    /** Rego's {@code ==}. */
    EQ,
    /** Rego's {@code !=}. */
    NE,
    /** Rego's {@code <}. */
    LT,
    /** Rego's {@code <=}. */
    LTE,
    /** Rego's {@code >}. */
    GT,
    /** Rego's {@code >=}. */
    GTE
  }

  /** Where in a string a text is looked for. */
  enum Place {
    /** Rego's {@code startswith}. */
    START,
    /** Rego's {@code endswith}. */
    END,
    /** Rego's {@code contains}. */
    ANYWHERE
  }
}
