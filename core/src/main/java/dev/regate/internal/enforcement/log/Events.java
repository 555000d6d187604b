package dev.regate.internal.enforcement.log;

import dev.regate.ErrorCode;
import dev.regate.Outcome;
import dev.regate.internal.enforcement.input.InputWithheld;
import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.enforcement.input.ProvidedData;
import dev.regate.internal.language.eval.HeldPrints;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds events in OPA's format, masked and redacted. Thread-safe. */
public final class Events {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final String UNREADABLE = "it needs a field of a Java object that cannot be read";

  private final RegoValue labels;
  private final String maskPath;
  private final String dropPath;
  private final @Nullable CredentialNames credentials;
  private final LongAdder ruleErrors = new LongAdder();
  private final Throttle complaints;
  private final DirectEvents direct;

  /** Without credentials, nothing is redacted. */
  public Events(
      Map<String, String> labels,
      String maskPath,
      String dropPath,
      @Nullable CredentialNames credentials,
      Clock clock) {
    this.labels = JavaValues.from(labels, 1);
    this.maskPath = maskPath;
    this.dropPath = dropPath;
    this.credentials = credentials;
    this.complaints = Throttle.forComplaints(clock);
    this.direct = new DirectEvents(this.labels, credentials);
  }

  /** Returns how often the mask or the drop rule has failed. */
  public long ruleErrors() {
    return ruleErrors.sum();
  }

  /** Returns the event as the mask and the drop rule see it, with its credentials. */
  private RegoObject raw(PendingEvent entry) {
    ObjectBuilder event =
        RegoObject.builder()
            .put("labels", labels)
            .put("decision_id", RegoString.of(entry.id()))
            .put("path", RegoString.of(entry.path()))
            .put("timestamp", RegoString.of(entry.time().toString()))
            .put(
                "metrics",
                RegoObject.builder()
                    .put("timer_rego_query_eval_ns", RegoNumber.of(entry.evaluationNanos()))
                    .put("timer_server_handler_ns", RegoNumber.of(entry.handlerNanos()))
                    .build());
    if (!entry.ruleLabels().isEmpty()) {
      event.put("rule_labels", RegoArray.copyOf(entry.ruleLabels()));
    }
    if (entry.computed()) {
      event.put("computed", RegoBoolean.TRUE);
    }
    DecidingPolicy policy = entry.policy();
    if (policy != null && !policy.revisions().isEmpty()) {
      event.put("bundles", bundles(policy));
    }
    Optional.ofNullable(entry.input().input().value()).ifPresent(v -> event.put("input", v));
    Optional.ofNullable(entry.provided().answers().value())
        .ifPresent(v -> event.put(ProvidedData.FIELD, v));
    Optional.ofNullable(entry.answer().result()).ifPresent(v -> event.put("result", v));
    Optional.ofNullable(entry.answer().error()).ifPresent(v -> event.put("error", v));
    return event.build();
  }

  static RegoObject bundles(DecidingPolicy policy) {
    ObjectBuilder bundles = RegoObject.builder();
    policy
        .revisions()
        .forEach(
            (name, id) ->
                bundles.put(name, RegoObject.builder().put("revision", RegoString.of(id)).build()));
    return bundles.build();
  }

  /**
   * Returns the JSON of what {@link #unlessDropped} gives, or null if that takes building the
   * event.
   */
  public byte @Nullable [] directJson(PendingEvent entry, long maxBytes) {
    try {
      return direct.json(entry, maxBytes);
    } catch (RuntimeException unreadable) {
      return null;
    }
  }

  /** Returns the event, or null if the policy drops it. */
  public @Nullable RegoObject unlessDropped(PendingEvent entry) {
    RegoObject raw = raw(entry);
    return isDropped(entry, raw) ? null : masked(entry, raw);
  }

  RegoObject masked(PendingEvent entry) {
    return masked(entry, raw(entry));
  }

  /** A drop rule that fails keeps the event. */
  private boolean isDropped(PendingEvent entry, RegoObject raw) {
    try {
      Outcome outcome = evaluate(entry, dropPath, forMask(entry, raw));
      if (outcome instanceof Outcome.Failed failed) {
        complain(dropPath, place(failed));
      }
      return outcome.isTrue();
    } catch (InputWithheld e) {
      complain(dropPath, UNREADABLE);
      return false;
    }
  }

  /**
   * Runs the mask and the drop rule on an event that is not yet sealed, only so that they read the
   * fields of Java objects that they will need. No other thread may read those.
   */
  public void readAhead(PendingEvent entry, UnaryOperator<RegoValue> preview) {
    DecidingPolicy policy = entry.policy();
    if (policy == null) {
      return;
    }
    HeldPrints dropped = HeldPrints.start();
    try (dropped) {
      RegoObject event = raw(entry.previewed(preview));
      policy.evaluate(maskPath, event);
      policy.evaluate(dropPath, event);
    } catch (RuntimeException | Error e) {
      // The decision stands. The rule's real run fails too if it lacks a field, and reports that.
    }
  }

  /** Credentials go last, so that a mask can look at a token but cannot put one back. */
  private RegoObject masked(PendingEvent entry, RegoObject raw) {
    EventDraft draft = draft(entry, raw);
    return draft.finish(
        credentials == null ? null : new Redaction(credentials, documents(entry, raw)),
        Stream.of(entry.input().input(), entry.provided().answers())
            .flatMap(part -> part.gaps().stream())
            .toList());
  }

  private static RegoObject forMask(PendingEvent entry, RegoObject raw) {
    RegoObject event = guarding(raw, "input", entry.input().input());
    return guarding(event, ProvidedData.FIELD, entry.provided().answers());
  }

  private static RegoObject guarding(RegoObject event, String field, PartialInput part) {
    RegoValue guarded = part.objectGaps().isEmpty() ? null : part.guardedForMask();
    return guarded == null ? event : RegoObject.builder().putAll(event).put(field, guarded).build();
  }

  /** Returns what hides, in other texts, all that the decision's event hides. */
  public Censor censor(PendingEvent entry) {
    return censor(entry, RegoNull.NULL);
  }

  /** As {@link #censor(PendingEvent)}, and hides the credentials in another document too. */
  public Censor censor(PendingEvent entry, RegoValue alsoRead) {
    // The mask runs once more here, and need not print twice.
    HeldPrints dropped = HeldPrints.start();
    try (dropped) {
      RegoObject raw = raw(entry);
      DecidingPolicy policy = entry.policy();
      if (policy == null || entry.input().input().equals(PartialInput.MISSING)) {
        return Censor.HIDING_ALL;
      }
      EventDraft draft = new EventDraft(raw);
      Outcome mask =
          JavaNameMasks.evaluate(
              entry, raw, forMask(entry, raw), it -> policy.evaluate(maskPath, it));
      if (mask instanceof Outcome.Defined defined) {
        draft.mask((RegoValue) defined.value());
      }
      List<RegoValue> documents = documents(entry, raw);
      documents.add(alsoRead);
      return mask instanceof Outcome.Failed
          ? Censor.HIDING_ALL
          : Censor.of(credentials, documents, draft.hidden(), draft.hiddenFlags());
    } catch (RuntimeException | Error malformedMaskOrHugeInput) {
      return Censor.HIDING_ALL;
    }
  }

  /** Runs an evaluation that sees a decision's input, and censors what it prints. */
  <T extends @Nullable Object> T censoringPrints(PendingEvent entry, Supplier<T> evaluation) {
    try (HeldPrints prints = HeldPrints.start()) {
      T result = evaluation.get();
      if (!prints.isEmpty()) {
        prints.release(censor(entry)::text);
      }
      return result;
    }
  }

  private static List<RegoValue> documents(PendingEvent entry, RegoObject raw) {
    List<RegoValue> documents = new ArrayList<>(entry.input().origins());
    documents.add(raw);
    return documents;
  }

  private EventDraft draft(PendingEvent entry, RegoObject raw) {
    EventDraft draft = new EventDraft(raw);
    try {
      Outcome mask =
          JavaNameMasks.evaluate(
              entry, raw, forMask(entry, raw), it -> evaluate(entry, maskPath, it));
      if (entry.policy() == null) {
        draft.eraseContent(); // The mask comes with the policy.
      } else if (mask instanceof Outcome.Defined defined) {
        draft.mask(LazyObject.detach((RegoValue) defined.value()));
      } else if (mask instanceof Outcome.Failed failed) {
        throw new IllegalArgumentException(place(failed));
      }
    } catch (IllegalArgumentException e) {
      complain(maskPath, String.valueOf(e.getMessage()));
      draft.eraseContent();
    } catch (InputWithheld e) {
      complain(maskPath, UNREADABLE);
      draft.eraseContent();
    }
    return draft;
  }

  /** Returns an error as the application's own log may show it: without the input's credentials. */
  public RegoValue withoutCredentials(RegoObject error, CapturedInput input) {
    if (credentials == null) {
      return error;
    }
    List<RegoValue> documents = new ArrayList<>(input.origins());
    Optional.ofNullable(input.input().value()).ifPresent(documents::add);
    return new Redaction(credentials, documents).apply("error", error);
  }

  /** Returns the event without input and result, for one that is too large or too deep. */
  public RegoObject bare(PendingEvent entry) {
    EventDraft draft = new EventDraft(raw(entry.withoutContent()));
    draft.eraseContent();
    return draft.finish(null, List.of());
  }

  private Outcome evaluate(PendingEvent entry, String path, RegoObject raw) {
    DecidingPolicy policy = entry.policy();
    try {
      return policy == null
          ? new Outcome.Undefined()
          : censoringPrints(entry, () -> policy.evaluate(path, raw));
    } catch (Error ofACustomBuiltin) {
      return new Outcome.Failed(
          new LocatedProblem(ErrorCode.EVAL_INTERNAL, ofACustomBuiltin.toString(), Location.NONE));
    }
  }

  /** Leaves out the message, which may quote the event. */
  private static String place(Outcome.Failed failed) {
    return failed.problem().code().id()
        + " at "
        + failed.problem().file()
        + ":"
        + failed.problem().line();
  }

  private void complain(String rule, String cause) {
    ruleErrors.increment();
    if (complaints.allows()) {
      LOG.error("The decision log's rule {} fails: {}", rule, cause);
    }
  }
}
