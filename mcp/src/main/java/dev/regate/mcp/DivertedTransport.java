package dev.regate.mcp;

import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpServerTransport;
import io.modelcontextprotocol.spec.McpStreamableServerTransport;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;

/**
 * The transport that the SDK's own session writes to. Its responses go to the guard, and all else
 * to the client. They find their way by Reactor's context and not by their IDs, since a client
 * could give two requests one ID, and so swap a masked answer with one that has no mask.
 *
 * <p>A handler's other messages have no such context. They are tied to a call only by a stream that
 * serves that call alone, and otherwise get the masks of all the session's calls.
 */
final class DivertedTransport implements McpStreamableServerTransport {
  private final McpServerTransport client;
  private final MaskedCalls calls;
  private final boolean servesOneRequest;

  /** Of the one request, if it serves only one. It outlasts the response, as the handler may. */
  private volatile List<ToolVerdict> ownVerdict = List.of();

  private DivertedTransport(
      McpServerTransport client, MaskedCalls calls, boolean servesOneRequest) {
    this.client = client;
    this.calls = calls;
    this.servesOneRequest = servesOneRequest;
  }

  static DivertedTransport ofSession(McpServerTransport client, MaskedCalls calls) {
    return new DivertedTransport(client, calls, false);
  }

  static DivertedTransport ofRequest(McpServerTransport client, MaskedCalls calls) {
    return new DivertedTransport(client, calls, true);
  }

  /** Returns the response that a session sends while it handles a request. */
  Mono<JSONRPCResponse> responseOf(Mono<Void> handling) {
    AtomicReference<JSONRPCResponse> slot = new AtomicReference<>();
    Mono<JSONRPCResponse> response =
        handling
            .contextWrite(context -> context.put(this, slot))
            .then(Mono.fromSupplier(slot::get));
    return calls.track(response, verdict -> ownVerdict = List.of(verdict));
  }

  @Override
  public Mono<Void> sendMessage(JSONRPCMessage message) {
    return divert(message, client::sendMessage);
  }

  @Override
  public Mono<Void> sendMessage(JSONRPCMessage message, String messageId) {
    return client instanceof McpStreamableServerTransport stream
        ? divert(message, masked -> stream.sendMessage(masked, messageId))
        : sendMessage(message);
  }

  private Mono<Void> divert(JSONRPCMessage message, Function<JSONRPCMessage, Mono<Void>> send) {
    if (!(message instanceof JSONRPCResponse response)) {
      List<ToolVerdict> verdicts = servesOneRequest ? ownVerdict : calls.verdicts();
      return verdicts.isEmpty()
          ? send.apply(message)
          : new MaskedMessages(new ContentMask(verdicts), client::unmarshalFrom)
              .send(message, send);
    }
    return Mono.deferContextual(
        context -> {
          slot(context).set(response);
          return Mono.empty();
        });
  }

  private AtomicReference<JSONRPCResponse> slot(ContextView context) {
    return context.get(this);
  }

  @Override
  public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
    return client.unmarshalFrom(data, type);
  }

  @Override
  public List<String> protocolVersions() {
    return client.protocolVersions();
  }

  /** A stream closes itself after its response, which the guard has yet to send. */
  @Override
  public Mono<Void> closeGracefully() {
    return Mono.deferContextual(
        context -> context.hasKey(this) ? Mono.empty() : client.closeGracefully());
  }

  @Override
  public void close() {
    client.close();
  }
}
