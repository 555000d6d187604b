package dev.regate.internal.language.builtin.collection;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.function.BinaryOperator;
import java.util.function.LongBinaryOperator;

/** Arithmetic and ranges. Whole numbers are exact; fractions round as in OPA. */
public final class Arithmetic {
  private Arithmetic() {}

  public static Builtin named(String name) {
    return switch (name) {
      case "plus" ->
          Builtin.binary(
              name, (context, a, b) -> add(Operands.number(a, 1), Operands.number(b, 2)));
      case "minus" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  a instanceof RegoSet set
                      ? Sequences.difference(set, Operands.set(b, 2))
                      : subtract(Operands.number(a, 1), Operands.number(b, 2)));
      case "mul" ->
          Builtin.binary(
              name, (context, a, b) -> multiply(Operands.number(a, 1), Operands.number(b, 2)));
      case "div" ->
          Builtin.binary(
              name, (context, a, b) -> divide(Operands.number(a, 1), Operands.number(b, 2)));
      case "rem" ->
          Builtin.binary(
              name, (context, a, b) -> remainder(Operands.number(a, 1), Operands.number(b, 2)));
      case "abs" ->
          Builtin.unary(
              name,
              (context, a) ->
                  compute(
                      Operands.number(a, 1),
                      RegoNumber.of(0),
                      (x, y) -> Math.absExact(x),
                      (x, y) -> x.abs(),
                      (x, y) -> new BinaryFloat(x.mantissa().abs(), x.exponent())));
      case "round" -> rounding(name, RoundingMode.HALF_UP);
      case "ceil" -> rounding(name, RoundingMode.CEILING);
      case "floor" -> rounding(name, RoundingMode.FLOOR);
      case "numbers.range" ->
          Builtin.binary(
              name,
              (context, a, b) ->
                  range(context, Operands.whole(a, 1), Operands.whole(b, 2), BigInteger.ONE));
      case "numbers.range_step" ->
          Builtin.ternary(
              name,
              (context, a, b, step) ->
                  range(context, Operands.whole(a, 1), Operands.whole(b, 2), step(a, b, step)));
      default -> throw new IllegalArgumentException("there is no built-in " + name);
    };
  }

  static RegoNumber add(RegoNumber a, RegoNumber b) {
    RegoNumber sum = ShortFractions.add(a, b, 1);
    return sum != null ? sum : compute(a, b, Math::addExact, BigDecimal::add, BinaryFloat::add);
  }

  private static RegoNumber subtract(RegoNumber a, RegoNumber b) {
    RegoNumber difference = ShortFractions.add(a, b, -1);
    return difference != null
        ? difference
        : compute(a, b, Math::subtractExact, BigDecimal::subtract, BinaryFloat::subtract);
  }

  static RegoNumber multiply(RegoNumber a, RegoNumber b) {
    RegoNumber product = ShortFractions.multiply(a, b);
    return product != null
        ? product
        : compute(a, b, Math::multiplyExact, BigDecimal::multiply, BinaryFloat::multiply);
  }

  static RegoNumber parse(String spelling) {
    try {
      return RegoNumber.parse(spelling);
    } catch (NumberFormatException e) {
      throw new EvaluationException(
          ErrorCode.SIZE_LIMIT, Location.NONE, String.valueOf(e.getMessage()));
    }
  }

  /** Holds a result to the limit on digits. */
  static RegoNumber bounded(BigInteger value) {
    return value.bitLength() < Long.SIZE ? RegoNumber.of(value) : parse(value.toString());
  }

  private static RegoNumber compute(
      RegoNumber a,
      RegoNumber b,
      LongBinaryOperator small,
      BinaryOperator<BigDecimal> large,
      BinaryOperator<BinaryFloat> binary) {
    if (a.isLong() && b.isLong()) {
      return whole(a, b, small, large);
    } else if (BinaryFloat.holdsExactly(a.asNumber()) && BinaryFloat.holdsExactly(b.asNumber())) {
      BigDecimal result = large.apply(a.asNumber(), b.asNumber());
      if (BinaryFloat.holdsExactly(result)) {
        return BinaryFloat.spelt(result);
      }
    }
    return a.isWhole() && b.isWhole() ? whole(a, b, small, large) : inBinary(a, b, binary);
  }

  private static RegoNumber inBinary(
      RegoNumber a, RegoNumber b, BinaryOperator<BinaryFloat> operator) {
    return operator
        .apply(BinaryFloat.nearest(a.asNumber()), BinaryFloat.nearest(b.asNumber()))
        .shortest();
  }

  private static RegoNumber whole(
      RegoNumber a, RegoNumber b, LongBinaryOperator small, BinaryOperator<BigDecimal> large) {
    try {
      return a.isLong() && b.isLong()
          ? RegoNumber.of(small.applyAsLong(a.longValue(), b.longValue()))
          : exactly(a, b, large);
    } catch (ArithmeticException overflow) {
      return exactly(a, b, large);
    }
  }

  private static RegoNumber exactly(
      RegoNumber a, RegoNumber b, BinaryOperator<BigDecimal> operator) {
    return bounded(operator.apply(a.asNumber(), b.asNumber()).toBigInteger());
  }

  private static RegoNumber divide(RegoNumber a, RegoNumber b) {
    if (b.asNumber().signum() == 0) {
      throw BuiltinException.failure("divide by zero");
    }
    if (a.isLong() && b.isLong() && b.longValue() > 0 && a.longValue() % b.longValue() == 0) {
      return RegoNumber.of(a.longValue() / b.longValue());
    }
    return inBinary(a, b, BinaryFloat::divide);
  }

  private static RegoNumber remainder(RegoNumber a, RegoNumber b) {
    if (!a.isWhole() || !b.isWhole()) {
      throw BuiltinException.failure("modulo on floating-point number");
    } else if (b.asNumber().signum() == 0) {
      throw BuiltinException.failure("modulo by zero");
    }
    return whole(a, b, (x, y) -> x % y, BigDecimal::remainder);
  }

  private static Builtin rounding(String name, RoundingMode mode) {
    return Builtin.unary(
        name,
        (context, a) ->
            Operands.number(a, 1).isPlainLong()
                ? a
                : RegoNumber.of(a.asNumber().setScale(0, mode).toBigInteger()));
  }

  private static RegoValue range(
      CallContext context, BigInteger from, BigInteger to, BigInteger step) {
    int count =
        to.subtract(from)
            .abs()
            .divide(step)
            .add(BigInteger.ONE)
            .min(BigInteger.valueOf(Integer.MAX_VALUE))
            .intValue();
    int bits = from.abs().max(to.abs()).bitLength();
    if (bits < Long.SIZE) {
      context.requireRoom((long) count * Builtin.BYTES_PER_ELEMENT);
    } else {
      SizeReservation.forEntries(context, count * (2L + bits / 1024));
    }
    BigInteger stride = from.compareTo(to) <= 0 ? step : step.negate();
    RegoValue[] numbers = new RegoValue[count];
    BigInteger next = from;
    for (int i = 0; i < count; i++, next = next.add(stride)) {
      numbers[i] = RegoNumber.of(next);
    }
    return RegoArray.of(numbers);
  }

  /** Between small bounds OPA is stricter about the step's spelling, and has another error. */
  private static BigInteger step(RegoValue from, RegoValue to, RegoValue operand) {
    boolean misspelt =
        isSmall(from)
            && isSmall(to)
            && !(operand instanceof RegoNumber number && number.spelling().matches("\\d++"));
    if (misspelt || Operands.whole(operand, 3).signum() <= 0) {
      throw BuiltinException.failure("step must be a positive integer");
    }
    return Operands.whole(operand, 3);
  }

  private static boolean isSmall(RegoValue bound) {
    return bound instanceof RegoNumber number
        && number.isPlainLong()
        && number.longValue() >= -1
        && number.longValue() <= 512;
  }
}
