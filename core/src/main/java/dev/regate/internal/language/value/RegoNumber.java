package dev.regate.internal.language.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An exact number. It keeps its spelling, because OPA prints {@code 1.0} as it was written. */
public final class RegoNumber extends RegoValue {
  /** Bounds digits and exponent, since arithmetic on {@code 1e999999999} would never end. */
  private static final int MAX_DIGITS = 10_000;

  private static final int LONG_DIGITS = 19;
  private static final int SHORT_DIGITS = 9;
  private static final int SHORT_PLACES = 4;
  private static final RegoNumber[] SMALL = new RegoNumber[1024];

  static {
    Arrays.setAll(SMALL, i -> new RegoNumber(i, null, null));
  }

  /** The value if it is whole. Otherwise its digits, if {@link #shortScale} is not negative. */
  private final long small;

  private final int shortScale;
  // Null exactly when the value is a whole number that fits a long.
  private final @Nullable BigDecimal large;
  private final @Nullable String spelling;

  private RegoNumber(long small, @Nullable BigDecimal large, @Nullable String spelling) {
    if (large != null
        && large.scale() > 0
        && large.scale() <= SHORT_PLACES
        && large.precision() <= SHORT_DIGITS) {
      this.small = large.scaleByPowerOfTen(large.scale()).longValue();
      this.shortScale = large.scale();
    } else {
      this.small = small;
      this.shortScale = large == null && small == (int) small ? 0 : -1;
    }
    this.large = large;
    this.spelling = spelling;
  }

  public static RegoNumber of(long value) {
    return value >= 0 && value < SMALL.length
        ? SMALL[(int) value]
        : new RegoNumber(value, null, null);
  }

  public static RegoNumber of(BigInteger value) {
    return value.bitLength() < Long.SIZE
        ? of(value.longValue())
        : new RegoNumber(0, new BigDecimal(value), null);
  }

  /** Takes a number that is not whole, which will print with no exponent. */
  public static RegoNumber ofFraction(BigDecimal value) {
    return new RegoNumber(0, value, null);
  }

  /**
   * Reads a decimal number, which will print as it is spelt here.
   *
   * @throws NumberFormatException if it is malformed, or has over 10,000 digits or such an exponent
   */
  public static RegoNumber parse(String spelling) {
    if (spelling.length() > MAX_DIGITS) {
      throw new NumberFormatException("a number is longer than " + MAX_DIGITS + " digits");
    }
    BigDecimal value = new BigDecimal(spelling);
    if (Math.abs((long) value.scale()) > MAX_DIGITS) {
      throw new NumberFormatException("the exponent of " + spelling + " is beyond " + MAX_DIGITS);
    }
    if (value.precision() - value.scale() <= LONG_DIGITS && isWhole(value)) {
      BigInteger whole = value.toBigInteger();
      if (whole.bitLength() < Long.SIZE) {
        return whole.toString().equals(spelling)
            ? of(whole.longValue())
            : new RegoNumber(whole.longValue(), null, spelling);
      }
    }
    return new RegoNumber(0, value, spelling);
  }

  private static boolean isWhole(BigDecimal value) {
    return value.scale() <= 0 || value.setScale(0, RoundingMode.DOWN).compareTo(value) == 0;
  }

  /** Returns whether this is a whole number, however it is spelt. */
  public boolean isWhole() {
    return large == null || isWhole(large);
  }

  /** Returns whether this is a whole number that fits a long, however it is spelt. */
  public boolean isLong() {
    return large == null;
  }

  /** Returns whether this fits a long and is spelt with no fraction or exponent. */
  public boolean isPlainLong() {
    return large == null && spelling == null;
  }

  /** Returns the value, which means nothing unless {@link #isLong()}. */
  public long longValue() {
    return large == null ? small : 0;
  }

  /**
   * Returns the number of decimal places, if that is at most 4 and the digits fit an int. Or -1.
   */
  public int shortScale() {
    return shortScale;
  }

  /** Returns the digits without the point, which mean nothing without a {@link #shortScale}. */
  public int shortDigits() {
    return (int) small;
  }

  public String spelling() {
    if (spelling != null) {
      return spelling;
    }
    return large == null ? Long.toString(small) : large.toPlainString();
  }

  @Override
  public BigDecimal asNumber() {
    return large == null ? BigDecimal.valueOf(small) : large;
  }

  @Override
  public Kind kind() {
    return Kind.NUMBER;
  }

  @Override
  int compareToSameKind(RegoValue other) {
    RegoNumber right = (RegoNumber) other;
    return large == null && right.large == null
        ? Long.compare(small, right.small)
        : asNumber().compareTo(right.asNumber());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RegoNumber number && compareToSameKind(number) == 0;
  }

  @Override
  public int hashCode() {
    return large == null
        ? Long.hashCode(small)
        : large.round(MathContext.DECIMAL64).stripTrailingZeros().hashCode();
  }
}
