package dev.regate.internal.enforcement.pipeline;

import dev.regate.Outcome;
import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.internal.enforcement.decision.DecisionMaker;
import dev.regate.internal.enforcement.decision.DecisionRun;
import dev.regate.internal.enforcement.decision.DecisionTarget;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.http.Instructions;
import dev.regate.internal.enforcement.http.Refusals;
import dev.regate.internal.enforcement.http.Rejection;
import dev.regate.internal.enforcement.log.CapturedInput;
import dev.regate.internal.enforcement.log.LoggedAnswer;
import dev.regate.internal.language.provider.Fetches;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.spi.ProxiedRequest;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The way from a request to its ruling. Each decision ends in {@code Attempt.conclude}, once. */
public record Pipeline(
    DecisionMaker maker,
    DecisionTarget target,
    Senders senders,
    InputRules rules,
    @Nullable Function<Value, ?> reshapeDecision,
    boolean dryRun) {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.authz.Authorizer");
  private static final Map<String, List<String>> CHALLENGE =
      Map.of("www-authenticate", List.of("Bearer error=\"invalid_token\""));

  public OpenCheck checkInbound(Request request) {
    return check(request, DirectKind.INBOUND);
  }

  public OpenCheck checkOutbound(Request request) {
    return check(request, DirectKind.OUTBOUND);
  }

  public OpenCheck checkProxied(ProxiedRequest request) {
    return check(request.request(), new ProxiedKind(request));
  }

  private OpenCheck check(Request request, RequestKind kind) {
    try (var run = new DecisionRun(maker, target)) {
      Sender sender = kind.identify(request, senders);
      Ruling ruling;
      try {
        ruling = new Attempt(run, request, kind, sender).decide(null);
      } catch (RequestInput.BodyNeeded needed) {
        ruling = null;
      }
      HeldFetches fetched =
          ruling == null && run.fetches != null
              ? new HeldFetches(run.fetches, rules.clock())
              : null;
      return new OpenCheck(this, request, kind, sender, ruling, fetched);
    }
  }

  Ruling decide(
      Request request,
      RequestKind kind,
      Sender sender,
      Content content,
      @Nullable Fetches fetched) {
    try (var run = new DecisionRun(maker, target, fetched)) {
      return new Attempt(run, request, kind, sender).decide(content);
    }
  }

  Ruling refuse(Request request, RequestKind kind, Sender sender, Refusal refusal, String cause) {
    try (var run = new DecisionRun(maker, target)) {
      return new Attempt(run, request, kind, sender).refuse(refusal, cause);
    }
  }

  private Instructions instructionsOf(Value answer) {
    if (reshapeDecision == null) {
      return Instructions.of(answer);
    }
    Value reshaped;
    try {
      reshaped = Value.of(reshapeDecision.apply(answer));
    } catch (RuntimeException e) {
      throw new Rejection(Refusals.status(Refusal.DENIED), "reshapeDecision fails: " + e);
    }
    return Instructions.of(reshaped);
  }

  private boolean admits(Value answer) {
    try {
      return instructionsOf(answer).allowed();
    } catch (Rejection malformed) {
      return false;
    }
  }

  /** One evaluation of a request, with what it has got so far. */
  private final class Attempt {
    private final DecisionRun run;
    private final Request request;
    private final RequestKind kind;
    private final Sender sender;
    private @Nullable RequestInput input;
    private @Nullable CapturedInput captured;
    private @Nullable RegoValue result;

    /** Set if the policy has given no result, or the request is refused whatever it gives. */
    private @Nullable LoggedAnswer failure;

    Attempt(DecisionRun run, Request request, RequestKind kind, Sender sender) {
      this.kind = kind;
      this.run = run;
      this.request = request;
      this.sender = sender;
    }

    /** Without content, it may throw {@link RequestInput.BodyNeeded}. */
    Ruling decide(@Nullable Content content) {
      if (!run.state.isReady()) {
        return refuse(Refusal.UNAVAILABLE, "no policy is active yet");
      } else if (sender.failure() != null) {
        return refuse(
            sender.failure().isOutage() ? Refusal.UNAVAILABLE : Refusal.UNAUTHENTICATED,
            String.valueOf(sender.failure().getMessage()));
      }
      try {
        RequestInput view = new RequestInput(request, kind, sender, content, rules);
        input = view;
        Outcome outcome = run.evaluate(view.document());
        if (outcome instanceof Outcome.Failed failed) {
          failure = LoggedAnswer.of(failed);
          return refuse(Refusal.DENIED, failed.problem().toString());
        }
        result = outcome instanceof Outcome.Defined defined ? (RegoValue) defined.value() : null;
        Instructions instructions = result == null ? Instructions.DENY : instructionsOf(result);
        String outage = sender.proved().outage();
        if (outage != null && !instructions.allowed()) {
          // With the identity that could not be checked, the policy might have allowed it.
          return refuse(Refusal.UNAVAILABLE, outage);
        }
        if (instructions.allowed() && view.mayHaveShownPath()) {
          requireSameWithoutForwardedPrefix(content);
        }
        return conclude(instructions, Refusal.DENIED, view.isRepeatable());
      } catch (Rejection rejection) {
        return refuse(Refusals.of(rejection.status()), String.valueOf(rejection.getMessage()));
      }
    }

    private void requireSameWithoutForwardedPrefix(@Nullable Content content) {
      Request received = rules.forwardedPrefixes().withoutUntrusted(request);
      if (received == null) {
        return;
      }
      RegoValue document = new RequestInput(received, kind, sender, content, rules).document();
      Outcome outcome = target.query().evaluate(run.state, document, null, null);
      if (!(outcome instanceof Outcome.Defined defined && defined.value().equals(result))) {
        throw rules.forwardedPrefixes().rejection();
      }
    }

    Ruling refuse(Refusal refusal, String cause) {
      if (failure == null) {
        failure = LoggedAnswer.refused(Refusals.label(refusal), cause, result);
      }
      // First, since the message seals the input, which the log's rules may still have to read.
      Ruling ruling = conclude(instructionsFor(refusal), refusal, false);
      // Clients can cause the other refusals at will, and must not be able to fill the log.
      LOG.atLevel(refusal == Refusal.DENIED ? Level.WARN : Level.DEBUG)
          .setMessage("Decision {} fails with {}: {}")
          .addArgument(run.id)
          .addArgument(Refusals.status(refusal))
          .addArgument(() -> shown(cause))
          .log();
      return ruling;
    }

    /** The message of a built-in or of the application's code may quote a credential. */
    private RegoValue shown(String cause) {
      RegoObject error = Objects.requireNonNull(Objects.requireNonNull(failure).error());
      try {
        CapturedInput kept = capture(rules.clock().instant());
        kept.seal(part -> ComputedObject.seal(part, CapturedInput.HEAVIEST, () -> {}));
        RegoValue clean = maker.events.withoutCredentials(error, kept);
        return clean.equals(error) ? RegoString.of(cause) : clean;
      } catch (RuntimeException | StackOverflowError tooLargeOrDeep) {
        return RegoString.of("the cause cannot be checked for credentials");
      }
    }

    private static Instructions instructionsFor(Refusal refusal) {
      return Instructions.refusal(
          Refusals.status(refusal), "", refusal == Refusal.UNAUTHENTICATED ? CHALLENGE : Map.of());
    }

    private Ruling conclude(Instructions instructions, Refusal refusal, boolean repeatable) {
      if (run.isWatched() && !report(instructions, refusal)) {
        result = null;
        return ruling(instructionsFor(Refusal.UNAVAILABLE), Refusal.UNAVAILABLE, false);
      }
      return ruling(instructions, refusal, repeatable);
    }

    private boolean report(Instructions instructions, Refusal refusal) {
      if (run.mayBeExplained()) {
        run.concernsRequest(instructions.status(), dryRun, Pipeline.this::admits);
      }
      if (failure != null) {
        return run.report(Refusals.label(refusal), failure, this::capture);
      }
      return run.report(
          instructions.allowed() ? "allowed" : "denied",
          result == null ? LoggedAnswer.UNDEFINED_VERDICT : new LoggedAnswer(result, null),
          this::capture);
    }

    private CapturedInput capture(Instant time) {
      if (captured == null) {
        captured =
            (input == null ? new RequestInput(request, kind, sender, null, rules) : input)
                .capture(time);
      }
      return captured;
    }

    private Ruling ruling(Instructions instructions, Refusal refusal, boolean repeatable) {
      if (dryRun && LOG.isInfoEnabled()) {
        LOG.info(
            "Dry run: decision {} would {}",
            run.id,
            instructions.allowed() ? "allow" : "deny with " + instructions.status());
      }
      return new Ruling(
          run.id,
          kind.enforce(instructions, dryRun, request, senders),
          refusal,
          result,
          sender,
          Pipeline.this,
          run.state.generation(),
          repeatable);
    }
  }
}
