package dev.regate.mcp;

import dev.regate.Value;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpClientSession;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import reactor.core.publisher.Mono;

/** The SDK's client session, which sends any request. JSON is written with single quotes. */
final class Session implements AutoCloseable {
  private static final TypeRef<Map<String, Object>> OBJECT = new TypeRef<>() {};
  private static final Object SAMPLE =
      Map.of("role", "assistant", "model", "m", "content", Map.of("type", "text", "text", "ok"));

  final BlockingQueue<Object> updates = new LinkedBlockingQueue<>();

  /** The parameters of the progress, log and sampling messages that have arrived. */
  final BlockingQueue<Value> messages = new LinkedBlockingQueue<>();

  private final McpClientTransport transport;
  private final McpClientSession session;

  Session(McpClientTransport transport) {
    this.transport = transport;
    this.session =
        new McpClientSession(
            Duration.ofSeconds(60),
            transport,
            Map.of("sampling/createMessage", params -> receive(params).thenReturn(SAMPLE)),
            Map.of(
                "notifications/progress",
                this::receive,
                "notifications/message",
                this::receive,
                "notifications/resources/updated",
                update -> Mono.fromRunnable(() -> updates.add(((Map<?, ?>) update).get("uri")))),
            connecting -> connecting);
    send(
        "initialize",
        "{'protocolVersion': '2025-06-18', 'capabilities': {'sampling': {}},"
            + " 'clientInfo': {'name': 'test', 'version': '1'}}");
    session.sendNotification("notifications/initialized", null).block();
  }

  private Mono<Void> receive(Object params) {
    return Mono.fromRunnable(() -> messages.add(Value.of(params)));
  }

  static Value json(String text) {
    return Value.parseJson(text.replace('\'', '"'));
  }

  /** Returns the result, or the error's code and message. */
  Value send(String method, String params) {
    return send(method, json(params).toJava());
  }

  Value send(String method, Object params) {
    try {
      return Value.of(session.sendRequest(method, params, OBJECT).block());
    } catch (McpError e) {
      return Value.of(e.getJsonRpcError().code() + " " + e.getMessage());
    }
  }

  /** Returns the first text of a tool's result, after "error: " if it is one. */
  String call(String tool, String arguments) {
    return text(send("tools/call", "{'name': '%s', 'arguments': %s}".formatted(tool, arguments)));
  }

  static String text(Value result) {
    if (result.kind() == Value.Kind.STRING) {
      return result.asString();
    }
    return (result.field("isError").filter(Value::isTrue).isPresent() ? "error: " : "")
        + result.asMap().get("content").asList().get(0).asMap().get("text").asString();
  }

  List<String> list(String method, String field, String key) {
    return send(method, "{}").asMap().get(field).asList().stream()
        .map(item -> item.asMap().get(key).asString())
        .toList();
  }

  @Override
  public void close() {
    transport.closeGracefully().block();
  }
}
