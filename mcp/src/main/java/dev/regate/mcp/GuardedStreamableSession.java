package dev.regate.mcp;

import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.server.McpRequestHandler;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.LoggingLevel;
import io.modelcontextprotocol.spec.McpStreamableServerSession;
import io.modelcontextprotocol.spec.McpStreamableServerTransport;
import java.time.Duration;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Stands before a session over streamable HTTP. It has no handlers of its own, so a way in that a
 * later SDK adds leads nowhere.
 */
final class GuardedStreamableSession extends McpStreamableServerSession {
  /** Each request has a stream to itself, and the stream puts the client's ID on the response. */
  private static final String REQUEST_ID = "guarded";

  private final McpStreamableServerSession session;
  private final SessionGate gate;
  private final SessionOwner owner;
  private final Servers servers;
  private final MaskedCalls maskedCalls = new MaskedCalls();

  GuardedStreamableSession(McpStreamableServerSession session, Gate gate) {
    super(session.getId(), null, null, Duration.ZERO, Map.of(), Map.of());
    this.session = session;
    this.owner = new SessionOwner(gate);
    this.gate = new SessionGate(gate, owner);
    this.servers = gate.servers();
    servers.owners.put(session.getId(), owner);
  }

  /**
   * The stream's class is final, and calls the handlers of the session that has made it. So it
   * comes from a session whose handler for every method is the guard.
   */
  @Override
  public McpStreamableServerSessionStream responseStream(McpStreamableServerTransport client) {
    DivertedTransport diverted = DivertedTransport.ofRequest(client, maskedCalls);
    Upstream upstream =
        new Upstream(
            request ->
                diverted.responseOf(
                    Mono.defer(() -> session.responseStream(diverted).handle(request))),
            client::unmarshalFrom);
    var handlers = new EveryMethod(method -> handler(method, upstream));
    return new McpStreamableServerSession(getId(), null, null, Duration.ZERO, handlers, Map.of())
        .responseStream(client);
  }

  private McpRequestHandler<Object> handler(String method, Upstream upstream) {
    return (exchange, params) ->
        Mono.defer(
                () ->
                    gate.answer(
                        new JSONRPCRequest(method, REQUEST_ID, params),
                        gate.admit(method, exchange.transportContext()),
                        upstream))
            .flatMap(
                response ->
                    response.error() == null
                        ? Mono.just(response.result())
                        : Mono.error(new McpError(response.error())));
  }

  @Override
  public McpStreamableServerSessionStream listeningStream(McpStreamableServerTransport client) {
    if (owner.admitsListener()) {
      return session.listeningStream(DivertedTransport.ofSession(client, maskedCalls));
    }
    // A stream of no session, which ends at once.
    var refused =
        new McpStreamableServerSession(getId(), null, null, Duration.ZERO, Map.of(), Map.of())
            .listeningStream(client);
    refused.close();
    return refused;
  }

  @Override
  public Mono<Void> accept(JSONRPCNotification notification) {
    return Gate.passes(notification)
        ? gate.forOwner(() -> session.accept(notification))
        : Mono.empty();
  }

  @Override
  public Mono<Void> accept(JSONRPCResponse response) {
    return gate.forOwner(() -> session.accept(response));
  }

  @Override
  public Mono<Void> sendNotification(String method, @Nullable Object params) {
    return gate.notifyClient(method, params, () -> session.sendNotification(method, params));
  }

  @Override
  public <T> Mono<T> sendRequest(String method, @Nullable Object params, TypeRef<T> type) {
    return session.sendRequest(method, params, type);
  }

  /** What the session has kept is not filtered or masked, so no response is sent again. */
  @Override
  public Flux<JSONRPCMessage> replay(Object lastEventId) {
    return gate.forOwner(Mono::empty)
        .thenMany(session.replay(lastEventId))
        .filter(message -> !(message instanceof JSONRPCResponse));
  }

  @Override
  public boolean hasListeningStream() {
    return session.hasListeningStream();
  }

  @Override
  public boolean hasOpenStream() {
    return session.hasOpenStream();
  }

  @Override
  public void releaseListeningStream() {
    session.releaseListeningStream();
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
  public Mono<Void> delete() {
    return gate.forOwner(() -> session.delete().doOnSuccess(done -> forgetOwner()));
  }

  @Override
  public Mono<Void> closeGracefully() {
    return session.closeGracefully().doFirst(this::forgetOwner);
  }

  @Override
  public void close() {
    forgetOwner();
    session.close();
  }

  /** A transport may still hold the session, whose listeners nobody screens from now on. */
  private void forgetOwner() {
    owner.endScreening();
    servers.owners.remove(getId());
  }

  private static final class EveryMethod extends AbstractMap<String, McpRequestHandler<?>> {
    private final Function<String, McpRequestHandler<?>> handlers;

    EveryMethod(Function<String, McpRequestHandler<?>> handlers) {
      this.handlers = handlers;
    }

    @Override
    public McpRequestHandler<?> get(Object method) {
      return handlers.apply((String) method);
    }

    @Override
    public Set<Entry<String, McpRequestHandler<?>>> entrySet() {
      return Set.of();
    }
  }
}
