package dev.regate.internal.builtin.format;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoSequence;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The {@code urlquery.*} functions. */
final class UrlQueries {
  private static final Pattern BAD_ESCAPE = Pattern.compile("%(?!\\p{XDigit}{2})");

  private UrlQueries() {}

  static List<Builtin> all() {
    return List.of(
        Builtin.unary(
            "urlquery.encode", (context, a) -> RegoString.of(encode(Operands.string(a, 1)))),
        Builtin.unary("urlquery.decode", (context, a) -> decode(Operands.string(a, 1))),
        Builtin.unary(
            "urlquery.encode_object", (context, a) -> encodeObject(context, Operands.object(a, 1))),
        Builtin.unary(
            "urlquery.decode_object", (context, a) -> decodeObject(Operands.string(a, 1))));
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, StandardCharsets.UTF_8).replace("*", "%2A").replace("%7E", "~");
  }

  private static RegoValue decode(String text) {
    if (BAD_ESCAPE.matcher(text).find()) {
      throw BuiltinException.failure("invalid URL escape");
    }
    return RegoString.of(URLDecoder.decode(text, StandardCharsets.UTF_8));
  }

  private static RegoValue encodeObject(CallContext context, RegoObject object) {
    StringJoiner query = new StringJoiner("&");
    for (int i = 0; i < object.size(); i++) {
      RegoValue values = object.valueAt(i);
      for (RegoValue value :
          values instanceof RegoSequence many ? many.elements() : List.of(values)) {
        query.add(
            encode(Operands.string(object.keyAt(i), 1)) + "=" + encode(Operands.string(value, 1)));
        context.requireRoom(query.length());
      }
    }
    return RegoString.of(query.toString());
  }

  private static RegoValue decodeObject(String query) {
    if (query.contains(";")) {
      throw BuiltinException.failure("invalid semicolon separator in query");
    }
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
