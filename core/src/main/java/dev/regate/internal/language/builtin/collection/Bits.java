package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.Operands;
import java.math.BigInteger;
import java.util.List;
import java.util.function.BiFunction;

/** The {@code bits.*} functions, on whole numbers of any size in two's complement. */
public final class Bits {
  /** Wider than any number that can be spelt, so a longer shift has no other outcome. */
  private static final BigInteger LONGEST_SHIFT = BigInteger.valueOf(1 << 17);

  private Bits() {}

  public static List<Builtin> all() {
    return List.of(
        bitwise("bits.and", BigInteger::and),
        bitwise("bits.or", BigInteger::or),
        bitwise("bits.xor", BigInteger::xor),
        bitwise("bits.lsh", (a, b) -> a.shiftLeft(distance(b))),
        bitwise("bits.rsh", (a, b) -> a.shiftRight(distance(b))),
        Builtin.unary(
            "bits.negate", (context, a) -> Arithmetic.bounded(Operands.whole(a, 1).not())));
  }

  private static Builtin bitwise(
      String name, BiFunction<BigInteger, BigInteger, BigInteger> operator) {
    return Builtin.binary(
        name,
        (context, a, b) ->
            Arithmetic.bounded(operator.apply(Operands.whole(a, 1), Operands.whole(b, 2))));
  }

  private static int distance(BigInteger bits) {
    if (bits.signum() < 0) {
      throw BuiltinException.badOperand(
          2, "must be an unsigned integer number but got a negative integer");
    }
    return bits.min(LONGEST_SHIFT).intValue();
  }
}
