package dev.regate.mcp;

import dev.regate.Outcome;
import dev.regate.Problem;
import dev.regate.Value;
import dev.regate.authz.Decision;
import dev.regate.filter.FilterException;
import dev.regate.filter.Mask;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The answer of a {@link ToolPolicy}: whether a call may be made, and how to mask its result. It is
 * safe to share between threads.
 */
public final class ToolVerdict {
  private static final Logger LOG = LoggerFactory.getLogger(ToolPolicy.class);
  private static final Set<String> FIELDS = Set.of("allowed", "reason", "mask");

  private final Decision decision;
  private final Answer answer;

  private record Answer(boolean allowed, String reason, @Nullable Mask mask) {
    static Answer plain(boolean allowed) {
      return new Answer(allowed, "", null);
    }
  }

  private ToolVerdict(Decision decision, Answer answer) {
    this.decision = decision;
    this.answer = answer;
  }

  static ToolVerdict of(Decision decision) {
    if (decision.outcome() instanceof Outcome.Failed failed) {
      // The message may quote a credential, which only the decision log redacts.
      Problem problem = failed.problem();
      LOG.warn(
          "Decision {} fails with {} at {}:{}",
          decision.id(),
          problem.code().id(),
          problem.file(),
          problem.line());
    } else if (decision.outcome() instanceof Outcome.Defined defined) {
      try {
        return new ToolVerdict(decision, read(defined.value()));
      } catch (IllegalArgumentException | FilterException e) {
        LOG.warn("Decision {} is malformed: {}", decision.id(), e.getMessage());
      }
    }
    return new ToolVerdict(decision, Answer.plain(false));
  }

  static boolean admits(Value answer) {
    try {
      return read(answer).allowed();
    } catch (IllegalArgumentException | FilterException malformed) {
      return false;
    }
  }

  private static Answer read(Value answer) {
    if (answer.kind() == Value.Kind.BOOLEAN) {
      return Answer.plain(answer.isTrue());
    }
    Value allowed = answer.field("allowed").orElse(answer);
    require(allowed.kind() == Value.Kind.BOOLEAN, "it is no boolean, and has no boolean allowed");
    // A misspelt mask would otherwise show everything.
    require(
        FIELDS.containsAll(answer.asMap().keySet()),
        "it has a field other than allowed, reason and mask");
    Value reason = answer.field("reason").orElse(Value.of(""));
    require(reason.kind() == Value.Kind.STRING, "its reason is not a string");
    Mask mask = answer.field("mask").map(Mask::of).filter(m -> !m.actions().isEmpty()).orElse(null);
    return new Answer(allowed.isTrue(), reason.asString(), mask);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  /** Returns the logged decision, with its ID and the policy's whole answer. */
  public Decision decision() {
    return decision;
  }

  /** Returns whether the call may be made. Its result must then go through {@link #mask}. */
  public boolean isAllowed() {
    return answer.allowed();
  }

  /**
   * Returns the message to give the model when the call is denied. It includes the policy's reason
   * if there is any, and never reveals details of an error.
   */
  public String denial() {
    String reason = answer.reason();
    return reason.isEmpty() ? "Denied by policy." : "Denied by policy: " + reason;
  }

  /** Returns whether the decision has a mask that hides anything. */
  public boolean hasMask() {
    return answer.mask() != null;
  }

  /**
   * Returns a result as the caller may see it. The mask applies to each object at any depth. With
   * no mask, any text is returned as it is.
   *
   * @throws FilterException if there is a mask, and the result is not a JSON object or a JSON list
   *     of objects. Do not give the caller any part of the result in that case.
   */
  public String mask(String result) {
    Mask mask = answer.mask();
    return mask == null ? result : mask.applyToWholeJson(result, List.of());
  }

  ToolVerdict unenforced() {
    return new ToolVerdict(decision, Answer.plain(true));
  }

  Map<String, Object> reference() {
    return Map.of("dev.regate/decision_id", decision.id());
  }
}
