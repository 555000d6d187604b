package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.builtin.Utf8;
import dev.regate.internal.language.builtin.address.Url;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The {@code urlquery.*} functions. */
public final class UrlQueries {
  private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private UrlQueries() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.unary(
            "urlquery.encode",
            (context, a) -> RegoString.of(encode(context, Operands.string(a, 1)))),
        Builtin.unary("urlquery.decode", (context, a) -> decode(Operands.string(a, 1))),
        Builtin.unary(
            "urlquery.encode_object", (context, a) -> encodeObject(context, Operands.object(a, 1))),
        Builtin.unary(
            "urlquery.decode_object",
            (context, a) -> decodeObject(context, Operands.string(a, 1))));
  }

  private static String encode(CallContext context, String text) {
    SizeReservation.forText(context, 3L * Utf8.bytes(text).length);
    return escape(text);
  }

  public static String escape(String text) {
    return Url.escape(text, " ").replace(' ', '+');
  }

  private static RegoValue decode(String text) {
    return RegoString.of(unescape(text.replace('+', ' ')));
  }

  /** Decodes percent escapes, and leaves a plus sign alone. */
  static String unescape(String text) {
    if (text.indexOf('%') < 0) {
      return text;
    } else if (BAD_ESCAPE.matcher(text).find()) {
      throw BuiltinException.failure("invalid URL escape");
    }
    byte[] bytes = Utf8.bytes(text);
    int length = 0;
    for (int i = 0; i < bytes.length; i++) {
      bytes[length++] =
          bytes[i] == '%'
              ? (byte)
                  (HexFormat.fromHexDigit(bytes[++i]) << 4 | HexFormat.fromHexDigit(bytes[++i]))
              : bytes[i];
    }
    return Utf8.text(Arrays.copyOf(bytes, length));
  }

  private static RegoValue encodeObject(CallContext context, RegoObject object) {
    StringJoiner query = new StringJoiner("&");
    for (int i = 0; i < object.size(); i++) {
      RegoValue key = object.keyAt(i);
      String name =
          encode(
              context,
              key instanceof RegoString
                  ? key.asString()
                  : ValueWriter.json(key, SizeReservation.charsLeft(context)));
      RegoValue values = object.valueAt(i);
      for (RegoValue value :
          values instanceof RegoSequence many ? many.elements() : List.of(values)) {
        query.add(name + "=" + encode(context, Operands.string(value, 1)));
        SizeReservation.forText(context, query.length());
      }
    }
    return RegoString.of(query.toString());
  }

  private static RegoValue decodeObject(CallContext context, String query) {
    if (query.contains(";")) {
      throw BuiltinException.failure("invalid semicolon separator in query");
    }
    SizeReservation.forEntries(context, 2 * query.chars().filter(c -> c == '&').count());
    Map<RegoValue, List<RegoValue>> values = new TreeMap<>();
    for (String pair : query.split("&", -1)) {
      if (!pair.isEmpty()) {
        String[] parts = pair.split("=", 2);
        values
            .computeIfAbsent(decode(parts[0]), unused -> new ArrayList<>())
            .add(decode(parts.length == 2 ? parts[1] : ""));
      }
    }
    ObjectBuilder object = RegoObject.builder();
    values.forEach((key, list) -> object.put(key, RegoArray.copyOf(list)));
    return object.build();
  }
}
