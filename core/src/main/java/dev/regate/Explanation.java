package dev.regate;

import dev.regate.internal.language.compile.Causes;
import dev.regate.internal.language.compile.TraceText;
import dev.regate.internal.language.eval.Attempt;
import dev.regate.internal.language.eval.Trace;
import dev.regate.internal.language.eval.TracedLine;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Why an evaluation gave its outcome. It holds parts of the input and the data, so show it to the
 * policy's author and not to the caller. Immutable.
 */
public final class Explanation {
  private final Outcome outcome;
  private final Trace trace;

  Explanation(Outcome outcome, Trace trace) {
    this.outcome = outcome;
    this.trace = trace;
  }

  /** Returns the outcome, which is the same as {@link Query#evaluate(Object)} would return. */
  public Outcome outcome() {
    return outcome;
  }

  /**
   * Returns the rules that were tried, in the order that they began. Each {@code else} branch has
   * its own entry. If a rule ran many times, only its first three runs are listed.
   */
  public List<Candidate> candidates() {
    return trace.attempts().stream().map(Candidate::new).toList();
  }

  /**
   * Returns the whole explanation as lines of text. For a denial, the text starts with the rule
   * that came closest to succeeding. The layout may change between releases.
   */
  @Override
  public String toString() {
    return toString(UnaryOperator.identity());
  }

  /**
   * Returns the text of {@link #toString()}, but passes each value and any error message through a
   * function first. Use the function to hide secrets. Long values are shortened after the function
   * has seen them.
   */
  public String toString(UnaryOperator<Value> shown) {
    String result = "undefined";
    if (outcome instanceof Outcome.Defined defined) {
      result = TraceText.brief(shown.apply(defined.value()));
    } else if (outcome instanceof Outcome.Failed failed) {
      Value error = shown.apply(Value.of(failed.problem().toString()));
      result = "an error: " + (error.kind() == Value.Kind.STRING ? error.asString() : error);
    }
    TraceText text =
        new TraceText(
            values -> {
              Map<String, Optional<Value>> changed = new LinkedHashMap<>(values);
              changed.replaceAll((label, value) -> value.map(shown));
              return changed;
            });
    String summary = Causes.denies(outcome) ? text.summary(Causes.ofDenial(trace)) + "\n" : "";
    return summary + text.attempts(trace.attempts()) + "The result is " + result;
  }

  /** One run of a rule. */
  public static final class Candidate {
    private final Attempt attempt;

    private Candidate(Attempt attempt) {
      this.attempt = attempt;
    }

    /** Returns the rule's path, such as {@code data.shop.allow}. */
    public String rule() {
      return attempt.document();
    }

    /** Returns the name of the rule's file or module. */
    public String file() {
      return attempt.location().source().name();
    }

    /** Returns the line where the rule starts, from 1. */
    public int line() {
      return attempt.location().line();
    }

    /** Returns the column where the rule starts, in code points from 1. */
    public int column() {
      return attempt.location().column();
    }

    /**
     * Returns how deeply this run is nested, which is the number of rules that were waiting for its
     * result.
     */
    public int depth() {
      return attempt.depth();
    }

    /** Returns the lines of the explanation's text that describe this run. */
    @Override
    public String toString() {
      return TraceText.of(List.of(attempt));
    }

    /**
     * Returns the expression at which the rule failed, or empty if the rule's body held. It is the
     * first expression that no combination of variable values got past.
     */
    public Optional<FailedExpression> failure() {
      return attempt.failure().map(FailedExpression::new);
    }
  }

  /** An expression that was false or undefined. */
  public static final class FailedExpression {
    private final TracedLine failed;

    private FailedExpression(TracedLine failed) {
      this.failed = failed;
    }

    /** Returns its line in the rule's file, from 1. */
    public int line() {
      return failed.location().line();
    }

    /** Returns its column, in code points from 1. */
    public int column() {
      return failed.location().column();
    }

    /** Returns the text of that line. */
    public String text() {
      return failed.location().sourceLine();
    }

    /**
     * Returns the values of the expression's variables, references and nested calls, keyed by their
     * text, such as {@code input.user}. An undefined value is an empty {@code Optional}. In a loop,
     * the values come from a single iteration.
     */
    public Map<String, Optional<Value>> values() {
      return failed.values();
    }

    /** Returns {@link #values} as the explanation's text shows them, with long ones cut short. */
    public Map<String, String> valueTexts() {
      return new TraceText(UnaryOperator.identity()).texts(failed);
    }
  }
}
