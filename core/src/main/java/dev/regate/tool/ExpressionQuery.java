package dev.regate.tool;

import dev.regate.Explanation;
import dev.regate.Outcome;
import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.internal.tool.CapturingQuery;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A compiled Rego query that reports the value of each of its expressions, as {@code opa eval}
 * does. Get it from {@link Workspace#query}. It is thread-safe.
 */
public sealed interface ExpressionQuery permits CapturingQuery {
  /** The file name under which problems in the query's own text are reported. */
  String FILE = "<query>";

  /** One way to satisfy a query: the value of each expression and of each variable. */
  record Solution(List<Expression> expressions, Map<String, Value> bindings) {
    /** Copies the list and the map, keeping their order. */
    public Solution {
      expressions = List.copyOf(expressions);
      bindings = Collections.unmodifiableMap(new LinkedHashMap<>(bindings));
    }
  }

  /** An expression of the query, with its value in one solution. */
  record Expression(Value value, String text, SourcePosition position) {}

  /**
   * The result of {@link ExpressionQuery#trace}: the solutions, and how they were found.
   *
   * @param notes the messages that the policy passed to Rego's {@code trace} function
   */
  record Traced(
      List<Solution> solutions, Explanation explanation, List<String> notes, Coverage coverage) {
    /** Copies the lists. */
    public Traced {
      solutions = List.copyOf(solutions);
      notes = List.copyOf(notes);
    }
  }

  /**
   * Evaluates the query and returns all its solutions.
   *
   * @param input the query's input, or null to leave {@code input} undefined
   * @throws PolicyException if the evaluation fails
   */
  List<Solution> evaluate(@Nullable Value input);

  /**
   * Evaluates the query as {@link #evaluate} does, and records how the solutions were found. The
   * rules run as they are written, without optimization, so this is much slower.
   */
  Traced trace(@Nullable Value input);

  /**
   * Returns a task for benchmarks, which evaluates the query as an application would. If the query
   * is only a path, the task evaluates the document at that path directly and collects no
   * solutions.
   */
  Supplier<Outcome> prepare(@Nullable Value input);
}
