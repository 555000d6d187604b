package dev.regate.internal.language.compile;

import dev.regate.Value;
import dev.regate.internal.language.compile.Causes.Cause;
import dev.regate.internal.language.eval.Attempt;
import dev.regate.internal.language.eval.TracedLine;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Writes a trace for a policy's author.
 *
 * @param shown gives what may be shown of the values of one expression, and of those behind them
 */
public record TraceText(UnaryOperator<Map<String, Optional<Value>>> shown) {
  private static final int LONGEST_VALUE = 200;

  /** Returns {@link #attempts} with all values as they are. */
  public static String of(List<Attempt> attempts) {
    return new TraceText(UnaryOperator.identity()).attempts(attempts);
  }

  /** Returns a few lines for each attempt, indented under the rule that needed it. */
  public String attempts(List<Attempt> attempts) {
    StringBuilder text = new StringBuilder();
    for (Attempt attempt : attempts) {
      String indent = "  ".repeat(attempt.depth());
      TracedLine failed = attempt.failure().orElse(null);
      text.append(indent).append(name(attempt));
      if (failed == null) {
        // A bare "holds" would make `default allow := false` read as an allow.
        text.append(valueOf(attempt).equals("false") ? " holds, and gives false\n" : " holds\n");
        continue;
      }
      text.append(" fails at ").append(place(failed.location())).append('\n');
      for (String detail : details(failed)) {
        text.append(indent).append("  | ").append(detail).append('\n');
      }
    }
    return text.toString();
  }

  /** Returns a few lines on the causes of a denial, each with its line break. */
  public String summary(List<Cause> causes) {
    return String.join("\n  | ", summaryParts(causes)) + "\n";
  }

  /** Returns the same as one line. */
  public String summaryLine(List<Cause> causes) {
    return String.join(" | ", summaryParts(causes));
  }

  private List<String> summaryParts(List<Cause> causes) {
    if (causes.isEmpty()) {
      return List.of("No rule with a condition was tried.");
    }
    String way =
        causes.stream().map(cause -> shortName(cause.attempt())).collect(Collectors.joining(" > "));
    Cause last = causes.get(causes.size() - 1);
    Attempt attempt = last.attempt();
    List<String> parts = new ArrayList<>();
    TracedLine line = last.line();
    if (line != null) {
      parts.add("Nearest rule: " + way + " fails at " + place(line.location()));
    } else {
      parts.add("Denying rule: " + way + " gives " + valueOf(attempt));
      line = lastCondition(attempt);
    }
    parts.addAll(details(line));
    return parts;
  }

  /** Returns the last line that tests something, since those after it only build a message. */
  public static TracedLine lastCondition(Attempt attempt) {
    return attempt.body().stream()
        .filter(
            line ->
                line.isCondition() && !line.location().sourceLine().matches("\\w+ *:=(?!.* if ).*"))
        .reduce((earlier, later) -> later)
        .orElse(attempt.head());
  }

  private List<String> details(TracedLine line) {
    List<String> details = new ArrayList<>(List.of(line.location().sourceLine()));
    texts(line).forEach((label, text) -> details.add(label + " is " + text));
    return details;
  }

  /** Returns the start of what may be shown of each of a line's values, as Rego text. */
  public Map<String, String> texts(TracedLine line) {
    // What is computed from a secret may be one too.
    Map<String, Optional<Value>> values = new LinkedHashMap<>(line.values());
    line.sources().forEach(source -> source.values().forEach(values::putIfAbsent));
    Map<String, String> texts = texts(values);
    texts.keySet().retainAll(line.values().keySet());
    return texts;
  }

  private Map<String, String> texts(Map<String, Optional<Value>> values) {
    Map<String, String> texts = new LinkedHashMap<>();
    shown
        .apply(values)
        .forEach(
            (label, value) -> texts.put(label, value.map(TraceText::brief).orElse("undefined")));
    return texts;
  }

  public String valueOf(Attempt attempt) {
    return texts(Map.of(attempt.document(), attempt.value())).values().iterator().next();
  }

  private static String name(Attempt attempt) {
    return attempt.document() + " (" + place(attempt.location()) + ")";
  }

  private static String shortName(Attempt attempt) {
    return attempt.document()
        + " ("
        + place(attempt.location()).replaceFirst(".*[/\\\\]", "")
        + ")";
  }

  private static String place(Location location) {
    return location.source().name() + ":" + location.line();
  }

  /** Returns the start of a value as Rego text. */
  public static String brief(Value value) {
    return ValueWriter.regoStart((RegoValue) value, LONGEST_VALUE);
  }
}
