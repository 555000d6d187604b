package dev.regate.mcp;

import dev.regate.Outcome;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import reactor.core.publisher.Mono;

/** The calls of one session that have a mask, and whose handlers may be running. Thread-safe. */
final class MaskedCalls {
  private final List<ToolVerdict> running = new ArrayList<>();

  /** A handler may outlive a call that ends unanswered. Equal masks are kept once. */
  private final Map<Outcome, ToolVerdict> unanswered = new HashMap<>();

  /** Counts a call in while it runs, if {@link MaskedResults} has put a verdict in its context. */
  Mono<JSONRPCResponse> track(Mono<JSONRPCResponse> call, Consumer<ToolVerdict> onMasked) {
    return Mono.deferContextual(
        context ->
            context.hasKey(ToolVerdict.class)
                ? during(context.get(ToolVerdict.class), call, onMasked)
                : call);
  }

  private Mono<JSONRPCResponse> during(
      ToolVerdict verdict, Mono<JSONRPCResponse> call, Consumer<ToolVerdict> onMasked) {
    begin(verdict);
    onMasked.accept(verdict);
    // The handler may make guarded calls of its own, which this verdict is not about.
    return call.contextWrite(context -> context.delete(ToolVerdict.class))
        .doOnNext(response -> end(verdict, true))
        .doFinally(signal -> end(verdict, false));
  }

  private synchronized void begin(ToolVerdict verdict) {
    running.add(verdict);
  }

  private synchronized void end(ToolVerdict verdict, boolean answered) {
    if (running.remove(verdict) && !answered) {
      unanswered.putIfAbsent(verdict.decision().outcome(), verdict);
    }
  }

  synchronized List<ToolVerdict> verdicts() {
    List<ToolVerdict> all = new ArrayList<>(running);
    all.addAll(unanswered.values());
    return all;
  }
}
