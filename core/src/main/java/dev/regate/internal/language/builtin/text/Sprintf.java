package dev.regate.internal.language.builtin.text;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@code sprintf}. Numbers are Go's integers and floats, and every other value is a string. */
public final class Sprintf {
  private Sprintf() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary("sprintf", Sprintf::format)
            .specializedBy(
                constants ->
                    constants.apply(0) instanceof RegoString format
                        ? Plain.of(format.asString())
                        : null));
  }

  private static RegoValue format(CallContext context, RegoValue format, RegoValue values) {
    String text = Operands.string(format, 1);
    List<GoValue> arguments = new ArrayList<>();
    long written = 0;
    for (RegoValue value : Operands.array(values, 2).elements()) {
      GoValue argument = argument(context, value);
      written +=
          Objects.requireNonNullElse(argument.text(), "").length() + Builtin.BYTES_PER_ELEMENT;
      SizeReservation.forText(context, written);
      arguments.add(argument);
    }
    return RegoString.of(GoFormat.format(context, text, arguments));
  }

  private static GoValue argument(CallContext context, RegoValue value) {
    if (value instanceof RegoString) {
      return new GoValue.Json(value);
    } else if (value instanceof RegoNumber number) {
      String spelling = number.spelling();
      if (spelling.indexOf('.') < 0 && spelling.indexOf('e') < 0 && spelling.indexOf('E') < 0) {
        return new GoValue.Int(number.asNumber().toBigInteger());
      }
      double real = Double.parseDouble(spelling);
      return Double.isFinite(real) ? new GoValue.Real(real) : GoValue.of(spelling);
    }
    return GoValue.of(ValueWriter.rego(value, SizeReservation.charsLeft(context)));
  }

  /**
   * A constant format of bare {@code %s}, {@code %d}, {@code %q} and {@code %v}, cut up at load
   * time.
   */
  private static final class Plain implements Operation.Binary {
    private final String[] literals;
    private final String verbs;

    private Plain(String[] literals, String verbs) {
      this.literals = literals;
      this.verbs = verbs;
    }

    static @Nullable Plain of(String format) {
      String[] literals = format.split("%", -1);
      StringBuilder verbs = new StringBuilder();
      for (int i = 1; i < literals.length; i++) {
        if (literals[i].isEmpty() || "sdqv".indexOf(literals[i].charAt(0)) < 0) {
          return null;
        }
        verbs.append(literals[i].charAt(0));
        literals[i] = literals[i].substring(1);
      }
      return new Plain(literals, verbs.toString());
    }

    @Override
    public RegoValue apply(CallContext context, RegoValue format, RegoValue values) {
      if (!(values instanceof RegoArray array) || array.size() != verbs.length()) {
        return format(context, format, values);
      } else if (array.size() == 1 || array.size() == 2) {
        String text = ofOneOrTwo(context, array);
        return text == null ? format(context, format, values) : RegoString.of(text);
      }
      // String.join sizes its result once, where a builder would grow and then be copied.
      String[] parts = new String[2 * array.size() + 1];
      parts[0] = literals[0];
      long length = 0;
      for (int i = 0; i < array.size(); i++) {
        String text = text(context, array.valueAt(i), verbs.charAt(i));
        if (text == null) {
          return format(context, format, values);
        }
        length += text.length();
        SizeReservation.forText(context, length);
        parts[2 * i + 1] = text;
        parts[2 * i + 2] = literals[i + 1];
      }
      return RegoString.of(String.join("", parts));
    }

    /**
     * The JIT builds a fixed number of parts with no list of them. Null is as for {@link #text}.
     */
    private @Nullable String ofOneOrTwo(CallContext context, RegoArray values) {
      String first = text(context, values.valueAt(0), verbs.charAt(0));
      String second = values.size() == 1 ? "" : text(context, values.valueAt(1), verbs.charAt(1));
      if (first == null || second == null) {
        return null;
      }
      SizeReservation.forText(context, (long) first.length() + second.length());
      String start = literals[0];
      String middle = literals[1];
      String end = values.size() == 1 ? "" : literals[2];
      if (values.size() == 1 && start.isEmpty() && middle.isEmpty()) {
        return first;
      }
      return start + first + middle + second + end;
    }

    /** Returns null for what needs the whole of Go's rules. */
    private static @Nullable String text(CallContext context, RegoValue value, char verb) {
      if (value instanceof RegoNumber number) {
        return number.isPlainLong() && (verb == 'd' || verb == 'v') ? number.spelling() : null;
      } else if (value instanceof RegoString && verb == 'q') {
        // A quoted character can take ten.
        SizeReservation.forText(context, 10L * value.asString().length());
        return value.toString();
      } else if (verb == 'd' || verb == 'q') {
        return null;
      }
      return value instanceof RegoString
          ? value.asString()
          : ValueWriter.rego(value, SizeReservation.charsLeft(context));
    }
  }
}
