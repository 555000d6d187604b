package dev.regate.mcp;

import dev.regate.filter.FilterException;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Applies a verdict's mask to the answer to a request, and withholds what cannot be masked. */
record MaskedResults(JSONRPCRequest request, ToolVerdict verdict, Upstream upstream) {
  private static final Logger LOG = LoggerFactory.getLogger(McpGuard.class);
  static final String FAILED =
      "The request failed. Its error is withheld, because the policy's mask cannot be applied.";
  private static final String WITHHELD =
      "The request was carried out. Its result is withheld, because the policy's mask cannot be"
          + " applied.";

  /** The verdict goes along, for what the handler sends before it answers. */
  Mono<JSONRPCResponse> send() {
    return upstream
        .send(request)
        .contextWrite(context -> context.put(ToolVerdict.class, verdict))
        .map(this::mask)
        .onErrorResume(
            failure -> {
              LOG.warn(
                  "The MCP request that decision {} allowed has failed. The caller is"
                      + " not shown the error, which might reveal masked fields",
                  verdict.decision().id(),
                  failure);
              return Mono.just(Replies.error(request, verdict, ErrorCodes.INTERNAL_ERROR, FAILED));
            });
  }

  private JSONRPCResponse mask(JSONRPCResponse response) {
    // An error may quote the very values that the mask hides.
    if (response.error() != null) {
      logWithheld("it is an error");
      return Replies.error(request, verdict, response.error().code(), FAILED);
    }
    Map<String, Object> result = upstream.toJson(response.result());
    try {
      return JSONRPCResponse.result(request.id(), maskResult(result));
    } catch (FilterException | IllegalArgumentException e) {
      logWithheld(e.getMessage());
      boolean failed = result.get("isError") instanceof Boolean isError && isError;
      return Replies.forbidden(request, verdict, failed ? FAILED : WITHHELD);
    }
  }

  private void logWithheld(@Nullable String cause) {
    LOG.warn(
        "The result of decision {} cannot be masked, and is withheld: {}",
        verdict.decision().id(),
        cause);
  }

  private Map<String, @Nullable Object> maskResult(Map<String, Object> result) {
    ContentMask mask = new ContentMask(List.of(verdict));
    Map<String, @Nullable Object> masked = new LinkedHashMap<>();
    result.forEach(
        (field, value) ->
            masked.put(
                field,
                switch (field) {
                  case "isError" -> value;
                  // A prompt can do without this prose.
                  case "description" -> "";
                  case "content", "contents" ->
                      Json.objects(result, field).stream().map(mask::content).toList();
                  case "messages" ->
                      Json.objects(result, field).stream()
                          .map(message -> mask.inner(message, "content"))
                          .toList();
                  default -> mask.tree(value);
                }));
    return masked;
  }
}
