package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.util.List;

/** {@code json.marshal_with_options}. */
public final class IndentedJson {
  private final CallContext context;
  private final StringBuilder out = new StringBuilder();
  private String prefix = "";
  private String indent = "\t";

  private IndentedJson(CallContext context) {
    this.context = context;
  }

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary(
            "json.marshal_with_options",
            (context, value, options) ->
                new IndentedJson(context).marshal(value, Operands.object(options, 2))));
  }

  private RegoValue marshal(RegoValue value, RegoObject options) {
    boolean pretty = options.size() > 0;
    for (int i = 0; i < options.size(); i++) {
      RegoValue option = options.valueAt(i);
      switch (Operands.string(options.keyAt(i), 2)) {
        case "prefix" -> prefix = Operands.string(option, 2);
        case "indent" -> indent = Operands.string(option, 2);
        case "pretty" -> pretty = Operands.bool(option, 2);
        default -> throw BuiltinException.badOperand(2, "has the unknown key " + options.keyAt(i));
      }
    }
    String compact = ValueWriter.json(value, SizeReservation.charsLeft(context));
    return RegoString.of(pretty ? spread(compact) : compact);
  }

  private String spread(String json) {
    out.append(prefix);
    int depth = 0;
    boolean inString = false;
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if (inString || c == '"') {
        out.append(c);
        if (c == '\\') {
          out.append(json.charAt(++i));
        }
        inString ^= c == '"';
      } else if (json.startsWith("[]", i) || json.startsWith("{}", i)) {
        out.append(c).append(json.charAt(++i));
      } else if (c == '[' || c == '{' || c == ',') {
        out.append(c);
        breakLine(c == ',' ? depth : ++depth);
      } else if (c == ']' || c == '}') {
        breakLine(--depth);
        out.append(c);
      } else {
        out.append(c).append(c == ':' ? " " : "");
      }
    }
    return out.toString();
  }

  private void breakLine(int depth) {
    SizeReservation.forText(
        context, (long) out.length() + prefix.length() + (long) depth * indent.length());
    out.append('\n').append(prefix).append(indent.repeat(depth));
  }
}
