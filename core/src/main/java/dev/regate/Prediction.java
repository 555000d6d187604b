package dev.regate;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.TreeSet;

/**
 * Says whether a decision is sure to allow, is sure to deny, or depends on something that is not
 * known yet. {@link Query#predict} returns it.
 *
 * @param references what the answer depends on, in sorted order, such as {@code
 *     input.parsed_body.total}, {@code data.orders} or {@code time.now_ns()}. The list is empty
 *     unless the kind is {@link Kind#DEPENDS}. It is also empty if a possible error is the only
 *     reason for the uncertainty.
 */
public record Prediction(Kind kind, List<String> references) {
  /** The decision is sure to allow. */
  public static final Prediction ALLOWED = new Prediction(Kind.ALLOWED, List.of());

  /** The decision is sure not to allow. */
  public static final Prediction DENIED = new Prediction(Kind.DENIED, List.of());

  /** The three answers. */
  public enum Kind {
    /**
     * The decision is always {@code true}, or an object whose {@code allowed} field is {@code
     * true}. A request can still be refused if it exceeds a limit or cannot be read.
     */
    ALLOWED,
    /** The decision never allows. An error or an undefined decision counts as a denial. */
    DENIED,
    /**
     * The decision could not be predicted. This does not prove that both answers are possible: the
     * policy may still allow every input, or deny every input.
     */
    DEPENDS
  }

  /** Copies the references. */
  public Prediction {
    references = List.copyOf(references);
  }

  /**
   * Returns a prediction of the kind {@link Kind#DEPENDS}. The references are sorted, and
   * duplicates are removed.
   */
  public static Prediction dependsOn(Collection<String> references) {
    return new Prediction(Kind.DEPENDS, List.copyOf(new TreeSet<>(references)));
  }

  /** Returns {@code allowed}, {@code denied}, or {@code depends on} and the references. */
  @Override
  public String toString() {
    return kind.name().toLowerCase(Locale.ROOT)
        + (references.isEmpty() ? "" : " on " + String.join(", ", references));
  }
}
