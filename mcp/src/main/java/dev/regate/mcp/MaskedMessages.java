package dev.regate.mcp;

import dev.regate.filter.FilterException;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Masks the notifications and requests that a handler sends, and withholds what is not JSON. */
record MaskedMessages(ContentMask mask, Upstream.Converter converter) {
  private static final Logger LOG = LoggerFactory.getLogger(McpGuard.class);
  private static final TypeRef<Map<String, Object>> OBJECT = new TypeRef<>() {};
  static final String WITHHELD =
      "The request to the client is withheld, because the policy's mask cannot be applied.";

  /** These keep a session going, and hold nothing of a result. */
  private static final Set<String> HOUSEKEEPING =
      Set.of(
          McpSchema.METHOD_PING,
          McpSchema.METHOD_ROOTS_LIST,
          McpSchema.METHOD_NOTIFICATION_TOOLS_LIST_CHANGED,
          McpSchema.METHOD_NOTIFICATION_PROMPTS_LIST_CHANGED,
          McpSchema.METHOD_NOTIFICATION_RESOURCES_LIST_CHANGED,
          McpSchema.METHOD_NOTIFICATION_RESOURCES_UPDATED);

  /** A request that is withheld fails, since its handler would otherwise wait for an answer. */
  Mono<Void> send(JSONRPCMessage message, Function<JSONRPCMessage, Mono<Void>> client) {
    JSONRPCMessage masked;
    try {
      masked = masked(message);
    } catch (FilterException | IllegalArgumentException e) {
      String decision = mask.verdicts().get(0).decision().id();
      if (message instanceof JSONRPCRequest) {
        LOG.warn("A request to the client is withheld under the mask of decision {}", decision);
        return Mono.error(new McpError(new JSONRPCError(Replies.FORBIDDEN, WITHHELD, null)));
      }
      LOG.debug("A notification is withheld under the mask of decision {}", decision);
      return Mono.empty();
    }
    return client.apply(masked);
  }

  private JSONRPCMessage masked(JSONRPCMessage message) {
    if (message instanceof JSONRPCRequest it && !HOUSEKEEPING.contains(it.method())) {
      return new JSONRPCRequest(it.method(), it.id(), params(it.method(), it.params()));
    } else if (message instanceof JSONRPCNotification it && !HOUSEKEEPING.contains(it.method())) {
      return new JSONRPCNotification(it.jsonrpc(), it.method(), params(it.method(), it.params()));
    }
    return message;
  }

  private Map<String, @Nullable Object> params(String method, @Nullable Object sent) {
    Map<String, Object> params = sent == null ? Map.of() : converter.convert(sent, OBJECT);
    return switch (method) {
      case McpSchema.METHOD_NOTIFICATION_PROGRESS -> progress(params);
      case McpSchema.METHOD_NOTIFICATION_MESSAGE -> allBut(params, "level", "logger");
      case McpSchema.METHOD_SAMPLING_CREATE_MESSAGE -> sampling(params);
      default -> allBut(params);
    };
  }

  /** The numbers are of use without the prose. */
  private Map<String, @Nullable Object> progress(Map<String, Object> params) {
    String[] numbers = {"progressToken", "progress", "total"};
    try {
      return allBut(params, numbers);
    } catch (FilterException | IllegalArgumentException prose) {
      return new LinkedHashMap<>(Json.only(params, numbers));
    }
  }

  private Map<String, @Nullable Object> sampling(Map<String, Object> params) {
    Map<String, @Nullable Object> masked =
        allBut(params, "messages", "maxTokens", "temperature", "includeContext");
    masked.put(
        "messages",
        Json.objects(params, "messages").stream().map(it -> mask.inner(it, "content")).toList());
    return masked;
  }

  private Map<String, @Nullable Object> allBut(Map<String, Object> params, String... unmasked) {
    Map<String, @Nullable Object> masked = new LinkedHashMap<>(Json.only(params, unmasked));
    params.forEach(
        (field, value) -> {
          if (value != null && !masked.containsKey(field)) {
            masked.put(field, value instanceof String text ? mask.text(text) : mask.tree(value));
          }
        });
    return masked;
  }
}
