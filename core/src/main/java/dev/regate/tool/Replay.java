package dev.regate.tool;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Query;
import dev.regate.Value;
import dev.regate.internal.enforcement.input.InputWithheld;
import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.enforcement.input.PartialInput;
import dev.regate.internal.enforcement.input.ProvidedData;
import dev.regate.internal.enforcement.log.LoggedAnswer;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import dev.regate.internal.operations.store.EngineState;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Replays the events of a decision log against another policy, to find the decisions that would
 * change. Each event is evaluated with the clock set to the time when it was logged. Events from
 * both Regate and OPA can be read. A replay is not thread-safe.
 */
public final class Replay implements AutoCloseable {
  /** How the new answer compares with the logged answer. */
  public enum Kind {
    /** The answers agree. */
    SAME,
    /** The answers differ. */
    CHANGED,
    /**
     * The event does not hold enough information to compare the answers, for example because a
     * field that the policy reads was masked.
     */
    UNJUDGED
  }

  /**
   * The result of replaying one event.
   *
   * @param detail one line that shows the logged and the new answer, or says why they could not be
   *     compared. It is empty if the answers are the same.
   */
  public record Comparison(Kind kind, String detail) {}

  private static final JsonReader JSON = JsonReader.keepingLastKey(Integer.MAX_VALUE);
  private static final Comparison SAME = new Comparison(Kind.SAME, "");
  private static final int LONGEST_SHOWN = 200;
  private static final Set<String> REFUSALS =
      Set.of("unauthenticated", "unavailable", "malformed", "too_large", "unsupported");

  private final PolicyEngine engine;
  private Instant now = Instant.now();
  private String lastPath = "";
  private @Nullable Query lastQuery;

  /**
   * Builds an engine for the policies to try out. The builder's clock is replaced by a clock that
   * shows the time of the event being replayed.
   *
   * @throws PolicyException if the policies do not load
   */
  public Replay(PolicyEngine.Builder policies) {
    engine = policies.clock(new EventClock()).build();
  }

  @Override
  public void close() {
    engine.close();
  }

  private static String text(Value event, String name) {
    return event
        .field(name)
        .filter(it -> it.kind() == Value.Kind.STRING)
        .map(Value::asString)
        .orElse("");
  }

  /**
   * Evaluates the decision of a logged event again, and compares the new answer with the logged
   * answer.
   */
  public Comparison judge(Value event) {
    LoggedAnswer logged =
        new LoggedAnswer(
            (RegoValue) event.field("result").orElse(null),
            event.field("error").orElse(null) instanceof RegoObject error ? error : null);
    List<String> hidden = PartialInput.inEvent(event, "result").gaps();
    if (text(event, "path").isEmpty() || event.field("computed").isPresent()) {
      return unjudged("it is not the value of a document");
    } else if (REFUSALS.contains(String.valueOf(logged.code()))) {
      return unjudged("the request was refused as " + logged.code());
    }
    LoggedAnswer fresh;
    try {
      LoggedAnswer answer = LoggedAnswer.of(evaluate(event));
      // Through JSON, as the logged one has gone: a set is an array there.
      fresh =
          answer.result() == null
              ? answer
              : new LoggedAnswer(JSON.read(answer.result().toJson()), null);
    } catch (InputWithheld gap) {
      return unjudged(
          "the policy reads "
              + RegoString.of(String.valueOf(gap.getMessage()))
              + ", which is masked or unread");
    } catch (DateTimeException | PolicyException | IllegalArgumentException e) {
      return unjudged("its timestamp, path or result is unusable");
    }
    if (hidden.isEmpty() ? logged.agreesWith(fresh) : visiblyAgree(logged, fresh, hidden)) {
      return hidden.isEmpty() ? SAME : unjudged("its result is masked");
    }
    return new Comparison(Kind.CHANGED, show(logged) + " -> " + show(fresh));
  }

  private Outcome evaluate(Value event) {
    String path = text(event, "path");
    if (lastQuery == null || !path.equals(lastPath)) {
      lastQuery = engine.optionalQuery(path);
      lastPath = path;
    }
    String timestamp = text(event, "timestamp");
    now = timestamp.isEmpty() ? Instant.now() : OffsetDateTime.parse(timestamp).toInstant();
    RegoValue input = PartialInput.inEvent(event, "input").guarded();
    var provided = new ProvidedData(PartialInput.inEvent(event, ProvidedData.FIELD));
    Query query = lastQuery.at(provided.standingIn((EngineState) engine.state()));
    return input == null ? query.evaluate() : query.evaluate(input);
  }

  /** Compares the top-level fields that no mask has touched, such as {@code allowed}. */
  private static boolean visiblyAgree(
      LoggedAnswer logged, LoggedAnswer fresh, List<String> hidden) {
    List<List<String>> paths = hidden.stream().map(JsonPointer::names).toList();
    if (paths.stream().anyMatch(path -> path.size() == 1)
        || !(logged.result() instanceof RegoObject old)) {
      return true;
    } else if (fresh.result() instanceof RegoObject result) {
      Map<String, Value> before = new HashMap<>(old.asMap());
      Map<String, Value> after = new HashMap<>(result.asMap());
      paths.forEach(path -> List.of(before, after).forEach(fields -> fields.remove(path.get(1))));
      return before.equals(after);
    }
    return false;
  }

  private static Comparison unjudged(String reason) {
    return new Comparison(Kind.UNJUDGED, reason);
  }

  private static String show(LoggedAnswer answer) {
    if (answer.result() != null) {
      return ValueWriter.regoStart(answer.result(), LONGEST_SHOWN);
    }
    return answer.code() == null ? "undefined" : "error " + RegoString.of(answer.code());
  }

  private final class EventClock extends Clock {
    @Override
    public Instant instant() {
      return now;
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      return Clock.fixed(now, zone);
    }
  }
}
