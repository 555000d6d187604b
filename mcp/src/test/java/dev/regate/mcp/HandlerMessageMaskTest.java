package dev.regate.mcp;

import static dev.regate.mcp.Features.read;
import static dev.regate.mcp.Session.json;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Value;
import dev.regate.mcp.Office.Kind;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema.CreateMessageRequest;
import io.modelcontextprotocol.spec.McpSchema.LoggingMessageNotification;
import io.modelcontextprotocol.spec.McpSchema.ProgressNotification;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a handler sends to the client before it answers. */
class HandlerMessageMaskTest extends OfficeTest {
  private static final String PROSE = "Writing to kim@example.org";
  private static final String ROW = "{\"work_email\":\"kim@example.org\",\"salary\":7}";

  private final List<String> refusals = new CopyOnWriteArrayList<>();

  @ParameterizedTest
  @EnumSource(names = {"STREAMABLE_SYNC", "STDIO"})
  void messages_ofAMaskedCall_areMaskedOrWithheld(Kind kind) throws Exception {
    assertMasked(office.transport(kind, () -> "intern"));
  }

  @Test
  void messages_toAGuardedClient_areMaskedOrWithheld() throws Exception {
    McpClientTransport server = office.transport("unguarded", () -> "admin");
    assertMasked(office.guard.client("office", server, () -> Office.identity("intern")));
  }

  private void assertMasked(McpClientTransport transport) throws Exception {
    office.features.whileRunning =
        exchange -> List.of(PROSE, ROW).forEach(it -> send(exchange, it));
    try (Session intern = new Session(transport)) {
      intern.call("person", "{}");

      List<Value> received = take(intern, 4);
      assertThat(received).contains(json("{'progressToken': 't', 'progress': 1.0}"));
      assertThat(received).filteredOn(it -> it.toJson().contains("hidden")).hasSize(3);
      assertThat(Value.of(received).toJson()).doesNotContain("kim@", "salary");
      assertThat(refusals).containsExactly(MaskedMessages.WITHHELD);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"STREAMABLE_SYNC", "STDIO"})
  void messages_ofAnUnmaskedCall_areSentAsTheyAre(Kind kind) throws Exception {
    office.features.whileRunning = exchange -> send(exchange, PROSE);
    try (Session admin = office.open(kind, "admin")) {
      admin.call("person", "{}");

      assertThat(take(admin, 3)).allMatch(it -> it.toJson().contains(PROSE));
    }
  }

  @Test
  void messages_thatCannotBeTiedToACall_areMaskedOnlyWhileAMaskedCallRuns() throws Exception {
    List<McpSyncServerExchange> exchanges = new CopyOnWriteArrayList<>();
    office.features.whileRunning = exchanges::add;
    try (Session intern = office.open(Kind.STDIO, "intern")) {
      intern.call("person", "{}");
      office.features.whileRunning = other -> send(exchanges.get(0), PROSE);
      intern.call("person", "{}");
      assertThat(take(intern, 1)).noneMatch(it -> it.toJson().contains(PROSE));

      send(exchanges.get(0), "Idle");
      assertThat(take(intern, 3)).allMatch(it -> it.toJson().contains("Idle"));
    }
  }

  private void send(McpSyncServerExchange exchange, String text) {
    exchange.progressNotification(
        read(
            Map.of("progressToken", "t", "progress", 1, "message", text),
            ProgressNotification.class));
    exchange.loggingNotification(
        read(Map.of("level", "error", "data", text), LoggingMessageNotification.class));
    var message = Map.of("role", "user", "content", Map.of("type", "text", "text", text));
    try {
      exchange.createMessage(
          read(Map.of("messages", List.of(message), "maxTokens", 9), CreateMessageRequest.class));
    } catch (McpError e) {
      refusals.add(e.getJsonRpcError().message());
    }
  }

  private static List<Value> take(Session session, int count) throws InterruptedException {
    List<Value> taken = new ArrayList<>();
    while (taken.size() < count) {
      taken.add(session.messages.poll(10, SECONDS));
      assertThat(taken).doesNotContainNull();
    }
    assertThat(session.messages).isEmpty();
    return taken;
  }
}
