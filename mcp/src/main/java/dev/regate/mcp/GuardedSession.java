package dev.regate.mcp;

import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema.ClientCapabilities;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import io.modelcontextprotocol.spec.McpSchema.Implementation;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse.JSONRPCError;
import io.modelcontextprotocol.spec.McpSchema.LoggingLevel;
import io.modelcontextprotocol.spec.McpServerSession;
import io.modelcontextprotocol.spec.McpServerTransport;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/**
 * Stands before a session over stdio or SSE. It has no handlers of its own, so a way in that a
 * later SDK adds leads nowhere.
 */
final class GuardedSession extends McpServerSession {
  private static final Logger LOG = LoggerFactory.getLogger(McpGuard.class);

  private final McpServerSession session;
  private final McpServerTransport client;
  private final Upstream upstream;
  private final SessionGate gate;
  private final boolean stdio;

  private GuardedSession(
      McpServerSession session,
      McpServerTransport client,
      DivertedTransport diverted,
      Gate gate,
      boolean stdio) {
    super(session.getId(), Duration.ZERO, client, request -> Mono.empty(), Map.of(), Map.of());
    this.session = session;
    this.client = client;
    this.upstream =
        new Upstream(
            request -> diverted.responseOf(Mono.defer(() -> session.handle(request))),
            client::unmarshalFrom);
    this.gate = new SessionGate(gate, stdio ? null : new SessionOwner(gate));
    this.stdio = stdio;
  }

  static McpServerSession create(
      Factory factory, McpServerTransport client, Gate gate, boolean stdio) {
    DivertedTransport diverted = DivertedTransport.ofSession(client, new MaskedCalls());
    return new GuardedSession(factory.create(diverted), client, diverted, gate, stdio);
  }

  @Override
  public Mono<Void> handle(JSONRPCMessage message) {
    if (message instanceof JSONRPCRequest request) {
      Mono<Sender> sender =
          Mono.deferContextual(
              context -> Mono.just(gate.admit(request.method(), Gate.context(context))));
      // An error would end the whole session over stdio. Over SSE it goes back to the sender,
      // where a response would go to the owner's stream.
      return stdio
          ? respond(request, sender)
          : sender.flatMap(it -> respond(request, Mono.just(it)));
    }
    return message instanceof JSONRPCNotification notification && !Gate.passes(notification)
        ? Mono.empty()
        : gate.forOwner(() -> session.handle(message));
  }

  private Mono<Void> respond(JSONRPCRequest request, Mono<Sender> sender) {
    return sender
        .flatMap(admitted -> gate.answer(request, admitted, upstream))
        .onErrorResume(failure -> Mono.just(JSONRPCResponse.error(request.id(), error(failure))))
        .flatMap(client::sendMessage);
  }

  private static JSONRPCError error(Throwable failure) {
    if (failure instanceof McpError known) {
      return known.getJsonRpcError();
    }
    LOG.warn(
        "An MCP request failed unexpectedly in McpGuard,"
            + " and is answered with an internal error",
        failure);
    return new JSONRPCError(ErrorCodes.INTERNAL_ERROR, "Internal error", null);
  }

  @Override
  public Mono<Void> sendNotification(String method, @Nullable Object params) {
    return gate.notifyClient(method, params, () -> session.sendNotification(method, params));
  }

  @Override
  public <T> Mono<T> sendRequest(String method, @Nullable Object params, TypeRef<T> type) {
    return session.sendRequest(method, params, type);
  }

  @Override
  public void init(ClientCapabilities capabilities, Implementation info) {
    session.init(capabilities, info);
  }

  @Override
  public void setMinLoggingLevel(LoggingLevel level) {
    session.setMinLoggingLevel(level);
  }

  @Override
  public boolean isNotificationForLevelAllowed(LoggingLevel level) {
    return session.isNotificationForLevelAllowed(level);
  }

  @Override
  public Mono<Void> closeGracefully() {
    return session.closeGracefully();
  }

  @Override
  public void close() {
    session.close();
  }
}
