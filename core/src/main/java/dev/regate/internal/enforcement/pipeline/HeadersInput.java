package dev.regate.internal.enforcement.pipeline;

import dev.regate.internal.enforcement.input.OpenObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request's headers as Envoy presents them: lower case, joined, and with pseudo-headers. */
final class HeadersInput extends OpenObject {
  private static final List<String> PSEUDO = List.of(":authority", ":method", ":path", ":scheme");

  private final RequestInput input;

  // Most policies read one header, which then needs no map.
  private @Nullable String firstName;
  private @Nullable RegoValue firstValue;
  private @Nullable Map<String, RegoValue> others;

  HeadersInput(RequestInput input) {
    this.input = input;
  }

  @Override
  protected @Nullable RegoValue lookup(String name) {
    if (firstName == null) {
      firstValue = read(name);
      firstName = name;
    }
    if (name.equals(firstName)) {
      return firstValue;
    } else if (others == null) {
      others = new HashMap<>();
    }
    return others.computeIfAbsent(name, this::read);
  }

  @Override
  public Iterable<String> names() {
    List<String> names = new ArrayList<>(PSEUDO);
    input.request().headerNames().forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
    return names;
  }

  private @Nullable RegoValue read(String name) {
    return switch (name) {
      case ":authority" -> AttributesInput.httpField(input, "host");
      case ":method", ":path", ":scheme" -> AttributesInput.httpField(input, name.substring(1));
      default -> name.equals(name.toLowerCase(Locale.ROOT)) ? joined(name) : null;
    };
  }

  private @Nullable RegoValue joined(String name) {
    List<String> lines = input.request().headers(name);
    return lines.isEmpty() ? null : RegoString.of(joined(name, lines));
  }

  static String joined(String name, List<String> lines) {
    return lines.size() == 1
        ? lines.get(0)
        : String.join(name.equals("cookie") ? "; " : ",", lines);
  }
}
