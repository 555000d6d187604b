package dev.regate.internal.builtin.collection;

import dev.regate.Value;
import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Type tests and conversions. */
final class Types {
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][+-]?\\d++)?");

  private Types() {}

  static List<Builtin> all() {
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

  private static RegoValue parse(String text) {
    if (text.matches("(?i)[+-]?(inf|infinity|nan)")) {
      throw BuiltinException.badOperand(1, "must be a valid number string");
    } else if (!DECIMAL.matcher(text).matches() || Double.isInfinite(Double.parseDouble(text))) {
      throw BuiltinException.failure("invalid syntax, or out of range");
    }
    RegoNumber number = Arithmetic.parse(text);
    return JSON_NUMBER.matcher(text).matches()
        ? number
        : Arithmetic.parse(number.asNumber().toPlainString());
  }
}
