package dev.regate.internal.builtin.text;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import dev.regate.internal.value.ValueWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Go's formatting verbs. Numbers are Go's int or float64, and every other value is a string. */
final class Sprintf {
  private static final Pattern DIRECTIVE =
      Pattern.compile(
          "%([-+# 0]*+)(\\d{0,6}+)(?:\\.(\\d{0,6}+))?(?:\\[(\\d{1,6})])?(.?)", Pattern.DOTALL);

  private record Spec(String flags, int width, int precision, char verb) {
    boolean has(char flag) {
      return flags.indexOf(flag) >= 0;
    }
  }

  private Sprintf() {}

  static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "sprintf",
            (context, a, b) ->
                format(context, Operands.string(a, 1), Operands.array(b, 2).elements())));
  }

  private static RegoValue format(CallContext context, String format, List<RegoValue> arguments) {
    StringBuilder out = new StringBuilder();
    Matcher directive = DIRECTIVE.matcher(format);
    int next = 0;
    boolean indexed = false;
    while (directive.find()) {
      directive.appendReplacement(out, "");
      String verb = directive.group(5);
      if (directive.group(4) != null) {
        next = Integer.parseInt(directive.group(4)) - 1;
        indexed = true;
      }
      if (verb.isEmpty() || verb.equals("%")) {
        out.append(verb.isEmpty() ? "%!(NOVERB)" : verb);
      } else if (next < 0 || next >= arguments.size()) {
        out.append("%!")
            .append(verb)
            .append(directive.group(4) == null ? "(MISSING)" : "(BADINDEX)");
      } else {
        int precision =
            directive.group(3) == null ? -1 : Integer.parseInt("0" + directive.group(3));
        out.append(
            argument(
                context,
                arguments.get(next++),
                new Spec(
                    directive.group(1),
                    Integer.parseInt("0" + directive.group(2)),
                    precision,
                    verb.charAt(0))));
      }
      context.requireRoom(out.length());
    }
    directive.appendTail(out);
    for (int i = next; !indexed && i < arguments.size(); i++) {
      out.append(i == next ? "%!(EXTRA " : ", ")
          .append(described(context, arguments.get(i)))
          .append(i == arguments.size() - 1 ? ")" : "");
      context.requireRoom(out.length());
    }
    return RegoString.of(out.toString());
  }

  private static String described(CallContext context, RegoValue value) {
    return goType(value) + "=" + argument(context, value, new Spec("", 0, -1, 'v'));
  }

  private static String goType(RegoValue value) {
    if (!(value instanceof RegoNumber number)) {
      return "string";
    }
    return number.spelling().matches("-?\\d+") ? "int" : "float64";
  }

  private static String argument(CallContext context, RegoValue value, Spec spec) {
    String type = goType(value);
    String text;
    if (spec.verb() == 'T') {
      text = padded("", type, spec);
    } else if (type.equals("int")) {
      text = integer(value.asNumber().toBigInteger(), spec);
    } else if (type.equals("float64") && Double.isFinite(value.asNumber().doubleValue())) {
      text = fraction(value.asNumber().doubleValue(), spec);
    } else {
      text =
          string(
              value instanceof RegoString
                  ? value.asString()
                  : ValueWriter.rego(value, context.bytesLeft()),
              spec);
    }
    return text != null ? text : "%!" + spec.verb() + "(" + described(context, value) + ")";
  }

  private static @Nullable String string(String whole, Spec spec) {
    boolean cut =
        spec.precision() >= 0 && spec.precision() < whole.codePointCount(0, whole.length());
    String text = cut ? whole.substring(0, whole.offsetByCodePoints(0, spec.precision())) : whole;
    return switch (spec.verb()) {
      case 's', 'v', 'q' ->
          padded(
              "",
              spec.verb() == 'q' || (spec.verb() == 'v' && spec.has('#'))
                  ? RegoString.of(text).toString()
                  : text,
              spec);
      case 'x', 'X' ->
          padded(
              "",
              cased(HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8)), spec),
              spec);
      default -> null;
    };
  }

  private static @Nullable String integer(BigInteger value, Spec spec) {
    if (spec.verb() == 'c') {
      boolean valid =
          value.bitLength() < Integer.SIZE && Character.isValidCodePoint(value.intValue());
      return padded("", Character.toString(valid ? value.intValue() : 0xFFFD), spec);
    }
    // Past 64 bits it is Go's big.Int, which also takes %s.
    int position =
        "dvxXob".indexOf(spec.verb() == 's' && value.bitLength() >= Long.SIZE ? 'd' : spec.verb());
    if (position < 0) {
      return null;
    }
    String digits = value.abs().toString(List.of(10, 10, 16, 16, 8, 2).get(position));
    String prefix = spec.has('#') ? List.of("", "", "0x", "0X", "0", "0b").get(position) : "";
    return padded(
        sign(value.signum() < 0, spec) + prefix,
        "0".repeat(Math.max(0, spec.precision() - digits.length())) + cased(digits, spec),
        spec);
  }

  private static @Nullable String fraction(double value, Spec spec) {
    BigDecimal exact = new BigDecimal(Math.abs(value));
    int places = spec.precision() < 0 ? 6 : spec.precision();
    String digits =
        switch (spec.verb()) {
          case 'f', 'F' -> exact.setScale(places, RoundingMode.HALF_EVEN).toPlainString();
          case 'e', 'E' -> scientific(rounded(exact, places + 1), places);
          case 'g', 'G', 'v' -> general(exact, spec);
          default -> null;
        };
    return digits == null ? null : padded(sign(value < 0, spec), cased(digits, spec), spec);
  }

  private static String general(BigDecimal exact, Spec spec) {
    int digits = Math.max(spec.precision(), 1);
    while (spec.precision() < 0 && rounded(exact, digits).doubleValue() != exact.doubleValue()) {
      digits++;
    }
    BigDecimal value = rounded(exact, digits).stripTrailingZeros();
    int exponent = value.precision() - value.scale() - 1;
    int plainBelow = spec.precision() < 0 ? 6 : digits;
    return exponent < -4 || exponent >= plainBelow
        ? scientific(value, value.precision() - 1)
        : value.toPlainString();
  }

  private static BigDecimal rounded(BigDecimal value, int digits) {
    return value.round(new MathContext(digits, RoundingMode.HALF_EVEN));
  }

  private static String scientific(BigDecimal value, int places) {
    int exponent = value.precision() - value.scale() - 1;
    return String.format(
        Locale.ROOT,
        "%se%+03d",
        value.movePointLeft(exponent).setScale(places, RoundingMode.HALF_EVEN).toPlainString(),
        exponent);
  }

  private static String cased(String digits, Spec spec) {
    return Character.isUpperCase(spec.verb()) ? digits.toUpperCase(Locale.ROOT) : digits;
  }

  private static String sign(boolean negative, Spec spec) {
    if (negative) {
      return "-";
    } else if (spec.has('+') && spec.verb() != 'v') {
      return "+";
    }
    return spec.has(' ') ? " " : "";
  }

  private static String padded(String sign, String text, Spec spec) {
    int missing = Math.max(0, spec.width() - sign.length() - text.codePointCount(0, text.length()));
    if (spec.has('-')) {
      return sign + text + " ".repeat(missing);
    }
    return spec.has('0') ? sign + "0".repeat(missing) + text : " ".repeat(missing) + sign + text;
  }
}
