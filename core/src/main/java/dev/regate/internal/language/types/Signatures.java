package dev.regate.internal.language.types;

import dev.regate.Value;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Reads signatures. Those of the standard built-ins are in {@code signatures.txt}. */
public final class Signatures {
  private static final Map<String, String> STANDARD = read();
  private static final Map<String, Signature> PARSED = new ConcurrentHashMap<>();

  private final String text;
  private int position;

  private Signatures(String line) {
    this.text = line.replace(" ", "");
  }

  /** Returns the signature of a standard built-in, which is parsed when it is first asked for. */
  public static @Nullable Signature of(String builtin) {
    String line = STANDARD.get(builtin);
    return line == null ? null : PARSED.computeIfAbsent(line, Signatures::parse);
  }

  /** Returns the names of the standard built-ins that have a signature, in order. */
  public static Set<String> names() {
    return new TreeSet<>(STANDARD.keySet());
  }

  private static Map<String, String> read() {
    Map<String, String> byName = new HashMap<>();
    try (InputStream file = Signatures.class.getResourceAsStream("signatures.txt")) {
      String all = new String(Objects.requireNonNull(file).readAllBytes(), StandardCharsets.UTF_8);
      String signature = "";
      for (String line : all.split("\n", 0)) {
        if (line.startsWith("(")) {
          signature = line.strip();
        } else if (line.startsWith(" ")) {
          for (String name : line.strip().split(" ", 0)) {
            byName.put(name, signature);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return byName;
  }

  /**
   * Reads a signature in the notation of {@code signatures.txt}.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  public static Signature parse(String line) {
    Signatures parser = new Signatures(line);
    Signature signature = parser.signature();
    if (parser.position < parser.text.length()) {
      throw parser.expected("the end");
    }
    return signature;
  }

  private Signature signature() {
    require("(");
    List<Type> parameters = new ArrayList<>();
    while (continuesBefore(")")) {
      parameters.add(type());
    }
    return new Signature(List.copyOf(parameters), take("->") ? type() : Type.ANY);
  }

  private Type type() {
    List<Type> alternatives = new ArrayList<>();
    do {
      alternatives.add(alternative());
    } while (take("|"));
    return Types.union(alternatives);
  }

  private Type alternative() {
    if (take("[")) {
      return array();
    } else if (take("{")) {
      return object();
    } else if (take("set<")) {
      Type member = type();
      require(">");
      return new Type.SetOf(member);
    }
    int start = position;
    String word = word();
    return switch (word) {
      case "any" -> Type.ANY;
      case "array" -> Type.ARRAY;
      case "object" -> Type.OBJECT;
      case "set" -> Type.SET;
      case "null", "boolean", "number", "string" ->
          new Type.Scalar(Value.Kind.valueOf(word.toUpperCase(Locale.ROOT)));
      default -> {
        position = start;
        throw expected("a type");
      }
    };
  }

  private Type array() {
    List<Type> first = new ArrayList<>();
    Type rest = null;
    while (continuesBefore("]")) {
      Type element = type();
      if (take("...")) {
        rest = element;
      } else {
        first.add(element);
      }
    }
    return new Type.ArrayOf(first, rest);
  }

  private Type object() {
    Map<RegoValue, Type> fields = new TreeMap<>();
    Type.Entry rest = null;
    while (continuesBefore("}")) {
      if (take("\"")) {
        String name = word();
        require("\":");
        fields.put(RegoString.of(name), type());
      } else {
        Type key = type();
        require(":");
        rest = new Type.Entry(key, type());
      }
    }
    return new Type.ObjectOf(fields, rest);
  }

  private boolean continuesBefore(String closing) {
    take(",");
    return !take(closing);
  }

  private void require(String token) {
    if (!take(token)) {
      throw expected(token);
    }
  }

  private IllegalArgumentException expected(String what) {
    return new IllegalArgumentException(
        "the signature "
            + text
            + " needs "
            + what
            + " after \""
            + text.substring(0, position)
            + "\"");
  }

  private boolean take(String token) {
    boolean present = text.startsWith(token, position);
    position += present ? token.length() : 0;
    return present;
  }

  private String word() {
    int start = position;
    while (position < text.length() && Character.isJavaIdentifierPart(text.charAt(position))) {
      position++;
    }
    return text.substring(start, position);
  }
}
