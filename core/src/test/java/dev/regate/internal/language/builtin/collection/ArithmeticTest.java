package dev.regate.internal.language.builtin.collection;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.internal.language.value.RegoNumber;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the arithmetic of fractions to its definition, which is worked out here in decimals. */
class ArithmeticTest {
  private static final BigDecimal TWO = BigDecimal.valueOf(2);
  private static final BigDecimal MANTISSA_LIMIT = TWO.pow(64);

  private final Random random = new Random(64);

  @Test
  void addAndMultiply_randomFractions_giveTheShortestDecimalOfTheNearestFloat() {
    for (int i = 0; i < 400; i++) {
      RegoNumber a = number();
      RegoNumber b = number();
      if (!a.isWhole() || !b.isWhole()) {
        BigDecimal x = nearest(a.asNumber());
        BigDecimal y = nearest(b.asNumber());
        assertThat(Arithmetic.add(a, b).asNumber())
            .as("%s + %s", a, b)
            .isEqualByComparingTo(shortest(nearest(x.add(y))));
        assertThat(Arithmetic.multiply(a, b).asNumber())
            .as("%s * %s", a, b)
            .isEqualByComparingTo(shortest(nearest(x.multiply(y))));
      }
    }
  }

  @Test
  void shortFractions_atTheirBounds_areSpeltAsTheBinaryResultIs() {
    List<RegoNumber> numbers =
        Stream.of(
                "0",
                "-0",
                "1.0",
                "3",
                "-2147483648",
                "0.5",
                "-0.0625",
                "0.1",
                "2.50",
                "25e-2",
                "999999.75",
                "99999999.5")
            .map(RegoNumber::parse)
            .toList();
    for (RegoNumber a : numbers) {
      for (RegoNumber b : numbers) {
        if (!a.isWhole() || !b.isWhole()) {
          BinaryFloat x = BinaryFloat.nearest(a.asNumber());
          BinaryFloat y = BinaryFloat.nearest(b.asNumber());
          assertThat(Arithmetic.add(a, b)).hasToString(x.add(y).shortest().spelling());
          assertThat(Arithmetic.multiply(a, b)).hasToString(x.multiply(y).shortest().spelling());
        }
      }
    }
  }

  private RegoNumber number() {
    BigDecimal whole = new BigDecimal(new BigInteger(1 + random.nextInt(66), random));
    BigDecimal value =
        random.nextBoolean()
            ? whole.movePointLeft(random.nextInt(8))
            : whole.divide(TWO.pow(random.nextInt(8)));
    return RegoNumber.parse((random.nextBoolean() ? value : value.negate()).toPlainString());
  }

  private static BigDecimal nearest(BigDecimal value) {
    BigDecimal factor = TWO.pow(128);
    while (value.multiply(factor).abs().compareTo(MANTISSA_LIMIT) >= 0) {
      factor = factor.divide(TWO);
    }
    return value.multiply(factor).setScale(0, RoundingMode.HALF_EVEN).divide(factor);
  }

  private static BigDecimal shortest(BigDecimal exact) {
    for (int digits = 1; ; digits++) {
      BigDecimal candidate = exact.round(new MathContext(digits, RoundingMode.HALF_EVEN));
      if (nearest(candidate).compareTo(exact) == 0) {
        return candidate;
      }
    }
  }
}
