package dev.regate.internal.language.optimize;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What running some code involves, besides time.
 *
 * @param observable it may raise an error or reach outside, so it must run just when it is reached
 * @param varying it depends on more than the base data and its slots
 * @param impure it depends on the clock, chance or the outside
 * @param fetching it may ask a provider
 */
record Effects(boolean observable, boolean varying, boolean impure, boolean fetching) {
  Effects(boolean observable, boolean varying, boolean impure) {
    this(observable, varying, impure, false);
  }

  static final Effects NONE = new Effects(false, false, false);
  static final Effects MAY_FAIL = new Effects(true, false, false);
  static final Effects READS_INPUT = new Effects(false, true, false);
  static final Effects READS_CLOCK = new Effects(false, true, true);

  /** Of a rule with labels, which must run in each evaluation that reaches it, and in no other. */
  static final Effects LOGGED = new Effects(true, true, false);

  static final Effects ALL = new Effects(true, true, true);

  static final Effects FETCHES = new Effects(true, true, true, true);

  // By hand, since a record's own are slow to link, and every load uses these.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Effects that
        && observable == that.observable
        && varying == that.varying
        && impure == that.impure
        && fetching == that.fetching;
  }

  @Override
  public int hashCode() {
    return Objects.hash(observable, varying, impure, fetching);
  }

  Effects and(Effects other) {
    if (other.equals(NONE)) {
      return this;
    }
    return new Effects(
        observable || other.observable,
        varying || other.varying,
        impure || other.impure,
        fetching || other.fetching);
  }
}
