package dev.regate.internal.language.builtin.collection;

import dev.regate.Value;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Type tests and conversions. */
public final class TypeFunctions {
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][+-]?\\d++)?");

  private static final Pattern HEXADECIMAL =
      Pattern.compile("(?i)[+-]?0x([0-9a-f]++\\.?[0-9a-f]*+|\\.[0-9a-f]++)p[+-]?\\d++");
  private static final Pattern SEPARATOR = Pattern.compile("(?<=\\d)_(?=\\d)");
  private static final Pattern HEX_SEPARATOR = Pattern.compile("(?i)(?<=[0-9a-fx])_(?=[0-9a-f])");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(inf|infinity|nan)");
  private static final int SAFE_LONG_DIGITS = 18;

  private TypeFunctions() {}

  public static List<Builtin> all() {
    List<Builtin> all = new ArrayList<>();
    all.add(Builtin.unary("type_name", (context, a) -> RegoString.of(a.typeName())));
    all.add(Builtin.unary("to_number", (context, a) -> toNumber(a)));
    for (Value.Kind kind : Value.Kind.values()) {
      String type = kind.name().toLowerCase(Locale.ROOT);
      all.add(Builtin.unary("is_" + type, (context, a) -> RegoBoolean.of(a.kind() == kind)));
      if (kind != Value.Kind.NUMBER) {
        all.add(
            Builtin.unary("cast_" + type, (context, a) -> cast(a, kind, type))
                .with(Builtin.Trait.DEPRECATED));
      }
    }
    return all;
  }

  private static RegoValue cast(RegoValue value, Value.Kind kind, String type) {
    if (value.kind() == kind) {
      return value;
    } else if (value instanceof RegoSet set && kind == Value.Kind.ARRAY) {
      return RegoArray.copyOf(set.elements());
    } else if (value instanceof RegoArray array && kind == Value.Kind.SET) {
      return RegoSet.copyOf(array.elements());
    }
    throw BuiltinException.wrongType(1, type, value);
  }

  private static RegoValue toNumber(RegoValue value) {
    return switch (value.kind()) {
      case NUMBER -> value;
      case NULL, BOOLEAN -> RegoNumber.of(value.isTrue() ? 1 : 0);
      case STRING -> parse(value.asString());
      case ARRAY, OBJECT, SET ->
          throw BuiltinException.wrongType(1, "one of {boolean, null, number, string}", value);
    };
  }

  /** Reads what Go reads as a float, and respells it unless it is JSON. */
  private static RegoValue parse(String text) {
    if (isShortInteger(text)) {
      return RegoNumber.of(Long.parseLong(text));
    } else if (NOT_FINITE.matcher(text).matches()) {
      throw BuiltinException.badOperand(1, "must be a valid number string");
    }
    boolean hexadecimal = text.indexOf('x') >= 0 || text.indexOf('X') >= 0;
    String plain = (hexadecimal ? HEX_SEPARATOR : SEPARATOR).matcher(text).replaceAll("");
    if (!(hexadecimal ? HEXADECIMAL : DECIMAL).matcher(plain).matches()
        || Double.isInfinite(Double.parseDouble(plain))) {
      throw BuiltinException.failure("invalid syntax, or out of range");
    } else if (JSON_NUMBER.matcher(plain).matches()) {
      return Arithmetic.parse(plain);
    }
    BigDecimal value =
        hexadecimal
            ? new BigDecimal(Double.parseDouble(plain))
            : Arithmetic.parse(plain).asNumber();
    return Arithmetic.parse(value.toPlainString());
  }

  private static boolean isShortInteger(String text) {
    boolean digits = !text.isEmpty() && text.length() <= SAFE_LONG_DIGITS;
    for (int i = 0; digits && i < text.length(); i++) {
      digits = text.charAt(i) >= '0' && text.charAt(i) <= '9';
    }
    return digits;
  }
}
