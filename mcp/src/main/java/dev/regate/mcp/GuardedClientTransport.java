package dev.regate.mcp;

import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;

/**
 * Decides a client's requests before they are sent. Every response comes back through the guard.
 */
final class GuardedClientTransport implements McpClientTransport {
  private final McpClientTransport transport;
  private final Gate gate;
  private final Upstream upstream;
  private final Map<Object, MonoSink<JSONRPCResponse>> pending = new ConcurrentHashMap<>();
  private final MaskedCalls maskedCalls = new MaskedCalls();

  /** Saves a round trip for each call. It is replaced, so that a late answer fills the old one. */
  private volatile Map<String, Tool> knownTools = new ConcurrentHashMap<>();

  private volatile Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> session =
      message -> Mono.error(new IllegalStateException("The transport is not connected"));

  GuardedClientTransport(McpClientTransport transport, Gate gate) {
    this.transport = transport;
    this.gate = gate;
    this.upstream =
        new Upstream(
            sent -> maskedCalls.track(exchange(sent), verdict -> {}), transport::unmarshalFrom);
  }

  @Override
  public Mono<Void> connect(Function<Mono<JSONRPCMessage>, Mono<JSONRPCMessage>> handler) {
    session = handler;
    forgetTools();
    return transport.connect(messages -> messages.flatMap(this::receive));
  }

  private Mono<JSONRPCMessage> receive(JSONRPCMessage message) {
    if (message instanceof JSONRPCResponse response) {
      MonoSink<JSONRPCResponse> waiting =
          response.id() == null ? null : pending.remove(response.id());
      if (waiting != null) {
        waiting.success(response);
      }
      return Mono.just(message);
    } else if (message instanceof JSONRPCNotification notification
        && notification.method().equals(McpSchema.METHOD_NOTIFICATION_TOOLS_LIST_CHANGED)) {
      forgetTools();
    }
    List<ToolVerdict> verdicts = maskedCalls.verdicts();
    return verdicts.isEmpty()
        ? session.apply(Mono.just(message))
        : receiveMasked(message, verdicts);
  }

  private Mono<JSONRPCMessage> receiveMasked(JSONRPCMessage message, List<ToolVerdict> verdicts) {
    return new MaskedMessages(new ContentMask(verdicts), transport::unmarshalFrom)
        .send(message, masked -> session.apply(Mono.just(masked)).then())
        .onErrorResume(
            McpError.class,
            withheld ->
                message instanceof JSONRPCRequest request
                    ? transport.sendMessage(
                        JSONRPCResponse.error(request.id(), withheld.getJsonRpcError()))
                    : Mono.error(withheld))
        .then(Mono.empty());
  }

  @Override
  public Mono<Void> sendMessage(JSONRPCMessage message) {
    if (message instanceof JSONRPCRequest request) {
      return Mono.defer(() -> answer(request))
          .flatMap(response -> session.apply(Mono.just(response)))
          .then();
    }
    return message instanceof JSONRPCNotification notification && !Gate.passes(notification)
        ? Mono.error(
            new IllegalArgumentException(
                "McpGuard does not send the unknown notification " + notification.method()))
        : transport.sendMessage(message);
  }

  private Mono<JSONRPCResponse> answer(JSONRPCRequest request) {
    if (request.method().equals(McpSchema.METHOD_TOOLS_LIST)) {
      forgetTools();
    }
    Inquiry inquiry = gate.inquiry(request, McpTransportContext.EMPTY);
    return gate.answer(request, inquiry, upstream, this::findTool);
  }

  private Mono<Tool> findTool(String name) {
    Map<String, Tool> known = knownTools;
    return Mono.justOrEmpty(known.get(name))
        .switchIfEmpty(ToolCatalog.find(name, upstream).doOnNext(tool -> known.put(name, tool)));
  }

  private void forgetTools() {
    knownTools = new ConcurrentHashMap<>();
  }

  private Mono<JSONRPCResponse> exchange(JSONRPCRequest request) {
    return Mono.create(
        sink -> {
          pending.put(request.id(), sink);
          sink.onDispose(() -> pending.remove(request.id()));
          transport
              .sendMessage(request)
              .contextWrite(sink.contextView())
              .subscribe(null, sink::error);
        });
  }

  @Override
  public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
    return transport.unmarshalFrom(data, type);
  }

  @Override
  public void setExceptionHandler(Consumer<Throwable> handler) {
    transport.setExceptionHandler(handler);
  }

  @Override
  public List<String> protocolVersions() {
    return transport.protocolVersions();
  }

  @Override
  public Mono<Void> closeGracefully() {
    return transport.closeGracefully().doFinally(signal -> pending.clear());
  }

  @Override
  public void close() {
    transport.close();
    pending.clear();
  }
}
