package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.value.RegoNumber;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Computes in longs with short numbers that binary holds exactly, such as 2.25, since nothing is
 * rounded then. Each method returns null for other numbers.
 */
final class ShortFractions {
  private static final int[] POWERS_OF_FIVE = {1, 5, 25, 125, 625};
  private static final long[] POWERS_OF_TEN = {1, 10, 100, 1_000, 10_000};

  /** From here on, a fraction is spelt with an exponent. */
  private static final long LEAST_WITH_EXPONENT = 1_000_000;

  private ShortFractions() {}

  /** Adds the second number, times a sign of 1 or -1. */
  static @Nullable RegoNumber add(RegoNumber a, RegoNumber b, int sign) {
    if (!isExact(a) || !isExact(b)) {
      return null;
    }
    int scale = Math.max(a.shortScale(), b.shortScale());
    return number(
        a.shortDigits() * POWERS_OF_TEN[scale - a.shortScale()]
            + b.shortDigits() * POWERS_OF_TEN[scale - b.shortScale()] * sign,
        scale);
  }

  static @Nullable RegoNumber multiply(RegoNumber a, RegoNumber b) {
    return isExact(a) && isExact(b)
        ? number((long) a.shortDigits() * b.shortDigits(), a.shortScale() + b.shortScale())
        : null;
  }

  private static boolean isExact(RegoNumber number) {
    int scale = number.shortScale();
    return scale == 0 || (scale > 0 && number.shortDigits() % POWERS_OF_FIVE[scale] == 0);
  }

  private static @Nullable RegoNumber number(long allDigits, int allPlaces) {
    long digits = allDigits;
    int places = allPlaces;
    for (; places > 0 && digits % 10 == 0; places--) {
      digits /= 10;
    }
    if (places == 0) {
      return RegoNumber.of(digits);
    }
    return places < POWERS_OF_TEN.length
            && Math.abs(digits) < LEAST_WITH_EXPONENT * POWERS_OF_TEN[places]
        ? RegoNumber.ofFraction(BigDecimal.valueOf(digits, places))
        : null;
  }
}
