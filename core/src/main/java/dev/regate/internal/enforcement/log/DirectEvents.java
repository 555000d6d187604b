package dev.regate.internal.enforcement.log;

import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoValue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Writes the usual event, that of a request which the policy has answered, straight as JSON. That
 * costs a fraction of what {@link Events} does to build, redact and write it. Thread-safe.
 */
final class DirectEvents {
  private static final Set<String> KEYS =
      Set.of(
          "bundles",
          "decision_id",
          "input",
          "labels",
          "metrics",
          "timer_rego_query_eval_ns",
          "timer_server_handler_ns",
          "path",
          "result",
          "rule_labels",
          "timestamp");

  private static final int LARGEST_SPARE = 64 << 10;

  private final @Nullable CredentialNames credentials;
  private final Timestamps timestamps = new Timestamps();

  /** Mostly one thread writes, and so finds its buffer here. */
  private final AtomicReference<@Nullable DirectJson> spare = new AtomicReference<>();

  /** Null if they have to be built. */
  private final byte @Nullable [] labels;

  DirectEvents(RegoValue labels, @Nullable CredentialNames credentials) {
    this.credentials = credentials;
    var json = new DirectJson(credentials).start(Long.MAX_VALUE);
    json.fixedKeys(KEYS);
    this.labels = json.syntax(",\"labels\":").value(labels).finish();
  }

  /** Returns null for an event that has to be built. */
  byte @Nullable [] json(PendingEvent entry, long maxBytes) {
    DecidingPolicy policy = entry.policy();
    RegoValue result = entry.answer().result();
    if (labels == null
        || policy == null
        || policy.mayHaveLogRules()
        || result == null
        || entry.answer().error() != null
        || entry.computed()
        || !entry.input().canWriteItself()
        || !entry.fetched().equals(CapturedInput.UNDEFINED)) {
      return null;
    }
    DirectJson known = spare.getAndSet(null);
    DirectJson json = known == null ? new DirectJson(credentials) : known;
    write(entry, policy, result, labels, json.start(maxBytes));
    byte[] bytes = json.finish();
    if (json.length() <= LARGEST_SPARE) {
      spare.setRelease(json);
    }
    return bytes;
  }

  private void write(
      PendingEvent entry, DecidingPolicy policy, RegoValue result, byte[] labels, DirectJson json) {
    json.syntax("{");
    if (!policy.revisions().isEmpty()) {
      json.syntax("\"bundles\":").value(Events.bundles(policy)).syntax(",");
    }
    json.syntax("\"decision_id\":").string(entry.id()).syntax(",\"input\":");
    entry.input().writeTo(json);
    json.checked(labels);
    json.maskedField();
    json.syntax(",\"metrics\":{\"timer_rego_query_eval_ns\":").number(entry.evaluationNanos());
    json.syntax(",\"timer_server_handler_ns\":").number(entry.handlerNanos());
    json.syntax("},\"path\":").string(entry.path()).syntax(",\"result\":").value(result);
    if (!entry.ruleLabels().isEmpty()) {
      json.syntax(",\"rule_labels\":").value(RegoArray.copyOf(entry.ruleLabels()));
    }
    json.syntax(",\"timestamp\":\"").syntax(timestamps.text(entry.time())).syntax("\"");
    json.unreadField();
    json.syntax("}");
  }
}
