package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.RegoValue;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code units.*} functions, which read quantities such as {@code 1.5Gi}. */
public final class Units {
  private static final Pattern QUANTITY =
      Pattern.compile("([+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d{1,6}+)?)([a-zA-Z]*+)");

  /** A whole amount of up to so many digits, in one of these units, is read without the regex. */
  private static final int SHORT_AMOUNT = 18;

  private static final Set<String> COMMON_UNITS =
      Set.of("", "m", "k", "K", "M", "G", "T", "Ki", "Mi", "Gi", "Ti");

  private static final String PREFIXES = "kmgtpe";
  private static final int DECIMAL_PLACES = 10;

  private Units() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.unary("units.parse", (context, a) -> parse(quantity(a))),
        Builtin.unary("units.parse_bytes", (context, a) -> parseBytes(quantity(a))));
  }

  private record Quantity(BigDecimal amount, String unit) {}

  private static Quantity quantity(RegoValue operand) {
    String text = Operands.string(operand, 1).replace("\"", "");
    int digits = 0;
    while (digits < text.length() && text.charAt(digits) >= '0' && text.charAt(digits) <= '9') {
      digits++;
    }
    if (digits > 0 && digits <= SHORT_AMOUNT && COMMON_UNITS.contains(text.substring(digits))) {
      return new Quantity(
          BigDecimal.valueOf(Long.parseLong(text, 0, digits, 10)), text.substring(digits));
    }
    Matcher parts = QUANTITY.matcher(text);
    if (!parts.matches()) {
      throw BuiltinException.failure("expected an amount and then a unit, with no spaces");
    }
    return new Quantity(Arithmetic.parse(parts.group(1)).asNumber(), parts.group(2));
  }

  private static RegoValue parse(Quantity quantity) {
    boolean milli = quantity.unit().equals("m");
    BigDecimal value =
        milli
            ? quantity.amount().movePointLeft(3)
            : quantity.amount().multiply(factor(quantity.unit().toLowerCase(Locale.ROOT)));
    boolean whole = value.stripTrailingZeros().scale() <= 0;
    return Arithmetic.parse(
        value.setScale(whole ? 0 : DECIMAL_PLACES, RoundingMode.HALF_UP).toPlainString());
  }

  private static RegoValue parseBytes(Quantity quantity) {
    String unit = quantity.unit().toLowerCase(Locale.ROOT);
    if (unit.length() > 1 && unit.endsWith("b")) {
      unit = unit.substring(0, unit.length() - 1);
    }
    BigDecimal bytes = quantity.amount().multiply(factor(unit));
    if (!BinaryFloat.holdsExactly(quantity.amount()) || !BinaryFloat.holdsExactly(bytes)) {
      bytes =
          BinaryFloat.nearest(quantity.amount())
              .multiply(BinaryFloat.nearest(factor(unit)))
              .exact();
    }
    return Arithmetic.bounded(bytes.toBigInteger());
  }

  private static BigDecimal factor(String unit) {
    if (unit.isEmpty()) {
      return BigDecimal.ONE;
    }
    int power = PREFIXES.indexOf(unit.charAt(0)) + 1;
    boolean binary = unit.length() == 2 && unit.endsWith("i");
    if (power == 0 || (unit.length() > 1 && !binary)) {
      throw BuiltinException.failure("unit " + unit + " not recognized");
    }
    return BigDecimal.valueOf(binary ? 1024 : 1000).pow(power);
  }
}
