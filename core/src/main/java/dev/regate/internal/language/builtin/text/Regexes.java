package dev.regate.internal.language.builtin.text;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The {@code regex.*} functions, on RE2. */
public final class Regexes {
  private static final Pattern REFERENCE =
      Pattern.compile("\\$(?:\\$|([\\pL\\p{Nd}_]+)|\\{([\\pL\\p{Nd}_]+)\\})");

  private Regexes() {}

  public static List<Builtin> all() {
    return List.of(
        match("regex.match"),
        Builtin.general("regex.template_match", 4, Regexes::templateMatch),
        match("re_match").with(Builtin.Trait.DEPRECATED),
        Builtin.unary("regex.is_valid", (context, a) -> RegoBoolean.of(isValid(a))),
        Builtin.binary(
            "regex.split",
            (context, a, b) -> split(context, Operands.string(a, 1), Operands.string(b, 2))),
        Builtin.ternary(
            "regex.find_n",
            (context, a, b, n) -> find(context, a, b, n, match -> RegoString.of(match.group()))),
        Builtin.ternary(
            "regex.find_all_string_submatch_n",
            (context, a, b, n) ->
                find(
                    context,
                    a,
                    b,
                    n,
                    match ->
                        StringFunctions.array(
                            IntStream.rangeClosed(0, match.groupCount())
                                .mapToObj(i -> Objects.requireNonNullElse(match.group(i), ""))
                                .toList()))),
        Builtin.ternary(
            "regex.replace",
            (context, a, b, c) ->
                replace(
                    context, Operands.string(a, 1), Operands.string(b, 2), Operands.string(c, 3))));
  }

  /** Returns RE2/J's pattern for a regex that is valid, and within the limits. */
  public static Pattern compile(String source) {
    return Regex.of(source).pattern();
  }

  private static Builtin match(String name) {
    return Builtin.binary(
            name,
            (context, a, b) -> {
              String source = Operands.string(a, 1);
              String text = Operands.string(b, 2);
              return RegoBoolean.of(Regex.of(source).occursIn(context, text));
            })
        .specializedBy(
            constants -> {
              if (!(constants.apply(0) instanceof RegoString source)) {
                return null;
              }
              Regex regex = Regex.of(source.asString());
              return (Operation.Binary)
                  (context, a, b) -> RegoBoolean.of(regex.occursIn(context, Operands.string(b, 2)));
            });
  }

  /** The text between the two delimiters is a regex, and the rest of the template is literal. */
  private static RegoValue templateMatch(CallContext context, RegoValue[] operands) {
    String template = Operands.string(operands[0], 1);
    String text = Operands.string(operands[1], 2);
    String open = Operands.string(operands[2], 3);
    String close = Operands.string(operands[3], 4);
    if (open.length() != 1 || close.length() != 1 || (open.charAt(0) | close.charAt(0)) >= 0x80) {
      throw BuiltinException.failure("a delimiter must be exactly one ASCII character");
    }
    Regex.requireSmall(template.length() <= Regex.MAX_SIZE);
    StringBuilder regex = new StringBuilder("^");
    int depth = 0;
    int from = 0;
    for (int i = 0; i < template.length() && depth >= 0; i++) {
      if (template.startsWith(open, i)) {
        if (depth++ == 0) {
          regex.append(Pattern.quote(template.substring(from, i)));
          from = i + 1;
        }
      } else if (template.startsWith(close, i) && --depth == 0) {
        // Compiled alone too, so that a stray parenthesis cannot reach out of its group.
        context.tick();
        regex.append('(').append(compile(template.substring(from, i)).pattern()).append(')');
        from = i + 1;
      }
    }
    if (depth != 0) {
      throw BuiltinException.failure("unbalanced delimiters in the template");
    }
    regex.append(Pattern.quote(template.substring(from))).append('$');
    return RegoBoolean.of(Regex.of(regex.toString()).occursIn(context, text));
  }

  private static boolean isValid(RegoValue source) {
    try {
      compile(Operands.string(source, 1));
      return true;
    } catch (BuiltinException invalid) {
      return false;
    }
  }

  /** Go skips an empty match that touches the match before it. */
  private static void forEachMatch(
      CallContext context, String source, String text, long most, Consumer<Matcher> action) {
    Matcher match = Regex.of(source).matcher(context, text);
    int previousEnd = -1;
    long found = 0;
    for (boolean more = match.find(); more && found != most; ) {
      context.tick();
      // After an empty match RE2/J moves on by one char, which can be half a code point.
      boolean splitsPair =
          match.start() > 0
              && Character.isSupplementaryCodePoint(text.codePointAt(match.start() - 1));
      if (splitsPair && match.end() > match.start()) {
        // Nothing starts inside a code point, so the search resumes after it.
        more = match.find(match.start() + 1);
        continue;
      } else if (match.end() != previousEnd && !splitsPair) {
        action.accept(match);
        found++;
      }
      previousEnd = match.end();
      more = match.find();
    }
  }

  private static RegoValue find(
      CallContext context,
      RegoValue source,
      RegoValue text,
      RegoValue most,
      Function<Matcher, RegoValue> result) {
    List<RegoValue> found = new ArrayList<>();
    long[] chars = {0};
    forEachMatch(
        context,
        Operands.string(source, 1),
        Operands.string(text, 2),
        Operands.integer(most, 3),
        match -> {
          SizeReservation.forEntries(context, (found.size() + 1L) * (1 + match.groupCount()));
          // Nested groups each copy the same text.
          chars[0] += (long) (match.end() - match.start()) * (1 + match.groupCount());
          context.requireRoom(2 * chars[0]);
          found.add(result.apply(match));
        });
    return RegoArray.copyOf(found);
  }

  private static RegoValue split(CallContext context, String source, String text) {
    List<String> parts = new ArrayList<>();
    int[] lastMatch = {0, 0};
    forEachMatch(
        context,
        source,
        text,
        -1,
        match -> {
          if (match.end() != 0) {
            parts.add(text.substring(lastMatch[1], match.start()));
          }
          SizeReservation.forEntries(context, parts.size());
          lastMatch[0] = match.start();
          lastMatch[1] = match.end();
        });
    if (lastMatch[0] != text.length() || (text.isEmpty() && !source.isEmpty())) {
      parts.add(text.substring(lastMatch[1]));
    }
    return StringFunctions.array(parts);
  }

  private static RegoValue replace(
      CallContext context, String text, String source, String template) {
    StringBuilder out = new StringBuilder();
    int[] copied = {0};
    forEachMatch(
        context,
        source,
        text,
        -1,
        match -> {
          out.append(text, copied[0], match.start());
          copied[0] = match.end();
          int from = 0;
          for (Matcher reference = REFERENCE.matcher(template);
              reference.find();
              from = reference.end()) {
            context.tick();
            String name = reference.group(1) != null ? reference.group(1) : reference.group(2);
            out.append(template, from, reference.start())
                .append(name == null ? "$" : group(match, name));
            SizeReservation.forText(context, out.length());
          }
          SizeReservation.forText(context, out.append(template, from, template.length()).length());
        });
    return RegoString.of(out.append(text, copied[0], text.length()).toString());
  }

  private static String group(Matcher match, String name) {
    int index =
        name.matches("0|[1-9]\\d{0,7}")
            ? Integer.parseInt(name)
            : match.pattern().namedGroups().getOrDefault(name, -1);
    return index < 0 || index > match.groupCount()
        ? ""
        : Objects.requireNonNullElse(match.group(index), "");
  }
}
