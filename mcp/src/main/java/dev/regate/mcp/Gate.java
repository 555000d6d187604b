package dev.regate.mcp;

import dev.regate.Value;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * Where every message comes in: it finds the sender of a request, and tells which messages need no
 * decision.
 *
 * @param servers shared by the copies of a guard
 * @param server the application's name for the server that a client sends to; null on a server
 */
record Gate(
    ToolPolicy policy,
    Function<McpTransportContext, Optional<Value>> identity,
    boolean admitsAnonymous,
    Servers servers,
    @Nullable String server) {
  private static final Logger LOG = LoggerFactory.getLogger(McpGuard.class);

  /** These keep a session going, and reach no tool, resource or prompt. */
  private static final Set<String> HOUSEKEEPING =
      Set.of(
          McpSchema.METHOD_INITIALIZE,
          McpSchema.METHOD_PING,
          McpSchema.METHOD_LOGGING_SET_LEVEL,
          McpSchema.METHOD_RESOURCES_UNSUBSCRIBE);

  private static final Set<String> NOTIFICATIONS =
      Set.of(
          McpSchema.METHOD_NOTIFICATION_INITIALIZED,
          McpSchema.METHOD_NOTIFICATION_PROGRESS,
          McpSchema.METHOD_NOTIFICATION_ROOTS_LIST_CHANGED,
          "notifications/cancelled");

  private static final String NO_CALLER =
      "no verified identity has reached the guard. Either the request has no credentials, or the"
          + " server lacks Regate's filter or McpGuard.contextExtractor";
  private static final String NO_WORKLOAD = "the identity of this workload is not known";

  static McpTransportContext context(ContextView reactorContext) {
    return reactorContext.getOrDefault(McpTransportContext.KEY, McpTransportContext.EMPTY);
  }

  static boolean passes(JSONRPCNotification notification) {
    return NOTIFICATIONS.contains(notification.method());
  }

  /** Calls the application's function, on this thread. */
  Sender sender(McpTransportContext context) {
    try {
      return new Sender(identity.apply(context).orElse(null), McpGuard.verdict(context));
    } catch (RuntimeException e) {
      LOG.warn(
          "An MCP request is refused, because the identity function"
              + " that was given to McpGuard threw an exception",
          e);
      // The transport sends the message to the caller.
      throw new IllegalStateException("The guard cannot tell who is calling");
    }
  }

  Inquiry inquiry(JSONRPCRequest request, McpTransportContext context) {
    return inquiry(request.method(), sender(context));
  }

  Inquiry inquiry(String method, Sender sender) {
    return new Inquiry(policy, sender.identity(), method, server);
  }

  /** Logs the refusal of a message in another caller's session, and returns its error. */
  McpError refuseForeign(String method, Sender sender) {
    boolean unknown = sender.identity() == null && !admitsAnonymous;
    ToolVerdict verdict =
        inquiry(method, sender).refuse(unknown ? NO_CALLER : SessionOwner.FOREIGN);
    return new McpError(new JSONRPCError(Replies.FORBIDDEN, verdict.denial(), verdict.reference()));
  }

  Mono<JSONRPCResponse> answer(JSONRPCRequest request, Inquiry inquiry, Upstream upstream) {
    return answer(request, inquiry, upstream, name -> ToolCatalog.find(name, upstream));
  }

  Mono<JSONRPCResponse> answer(
      JSONRPCRequest request,
      Inquiry inquiry,
      Upstream upstream,
      Function<String, Mono<Tool>> tools) {
    if (HOUSEKEEPING.contains(request.method())) {
      return upstream.send(request);
    } else if (inquiry.identity() == null && !admitsAnonymous) {
      ToolVerdict verdict = inquiry.refuse(server == null ? NO_CALLER : NO_WORKLOAD);
      return policy.enforced(verdict).isAllowed()
          ? upstream.send(request)
          : Mono.just(Replies.error(request, verdict, Replies.FORBIDDEN, verdict.denial()));
    }
    return new GuardedRequest(request, inquiry, upstream, tools).answer();
  }
}
