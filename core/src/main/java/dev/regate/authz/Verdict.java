package dev.regate.authz;

import dev.regate.Value;
import dev.regate.internal.http.Instructions;
import dev.regate.internal.http.UrlEncoded;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What to do with a request. Safe to share between threads. */
public final class Verdict {
  private final Instructions instructions;
  private final @Nullable Value decision;
  private @Nullable String id;

  Verdict(Instructions instructions, @Nullable Value decision) {
    this.instructions = instructions;
    this.decision = decision;
  }

  /** Returns an ID for this decision, which is also in the log. */
  public synchronized String id() {
    if (id == null) {
      id = UUID.randomUUID().toString();
    }
    return id;
  }

  /** Returns whether the request is admitted, as every request is in a dry run. */
  public boolean allowed() {
    return instructions.allowed();
  }

  /** Returns the policy's whole answer, or empty if it was undefined, failed or never asked. */
  public Optional<Value> decision() {
    return Optional.ofNullable(decision);
  }

  /** Returns the status of a denial. */
  public int status() {
    return instructions.status();
  }

  /** Returns the body of a denial, which is empty unless the policy gives one. */
  public String body() {
    return instructions.body();
  }

  /** Returns the headers to add to the response, whether the request is admitted or not. */
  public Map<String, List<String>> responseHeaders() {
    return instructions.responseHeaders();
  }

  /** Returns the headers that replace the client's on an admitted request. */
  public Map<String, List<String>> requestHeaders() {
    return instructions.requestHeaders();
  }

  /** Returns the names of the headers that the application must not see. */
  public List<String> removedRequestHeaders() {
    return instructions.removedRequestHeaders();
  }

  /** Returns the query parameters that replace the client's on an admitted request. */
  public Map<String, List<String>> queryParameters() {
    return instructions.queryParameters();
  }

  /** Returns the names of the query parameters that the application must not see. */
  public List<String> removedQueryParameters() {
    return instructions.removedQueryParameters();
  }

  /** Returns a raw query with this verdict's changes, or null if nothing is left of it. */
  public @Nullable String rewriteQuery(@Nullable String query) {
    return UrlEncoded.rewrite(query, queryParameters(), removedQueryParameters());
  }
}
