package dev.regate.mcp;

import dev.regate.PolicyException;
import io.modelcontextprotocol.json.TypeRef;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;
import io.modelcontextprotocol.spec.McpSchema.ClientCapabilities;
import io.modelcontextprotocol.spec.McpSchema.ErrorCodes;
import io.modelcontextprotocol.spec.McpSchema.Implementation;
import io.modelcontextprotocol.spec.McpSchema.InitializeRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCMessage;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCNotification;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCRequest;
import io.modelcontextprotocol.spec.McpSchema.JSONRPCResponse;
import io.modelcontextprotocol.spec.McpSchema.ListPromptsResult;
import io.modelcontextprotocol.spec.McpSchema.ListToolsResult;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpServerSession;
import io.modelcontextprotocol.spec.McpServerTransport;
import io.modelcontextprotocol.spec.McpStreamableServerSession;
import io.modelcontextprotocol.spec.ProtocolVersions;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Asks one server for its tools and prompts, so that the policy is checked against them. */
final class SchemaDiscovery {
  private static final Logger LOG = LoggerFactory.getLogger(McpGuard.class);

  private final ToolPolicy policy;
  private final Function<JSONRPCRequest, Mono<JSONRPCResponse>> server;

  SchemaDiscovery(ToolPolicy policy, Function<JSONRPCRequest, Mono<JSONRPCResponse>> server) {
    this.policy = policy;
    this.server = server;
  }

  static SchemaDiscovery of(ToolPolicy policy, McpServerSession.Factory factory) {
    return new SchemaDiscovery(
        policy,
        request -> {
          DivertedTransport transport =
              DivertedTransport.ofSession(new NoClient(), new MaskedCalls());
          McpServerSession session = factory.create(transport);
          return session
              .handle(new JSONRPCNotification(McpSchema.METHOD_NOTIFICATION_INITIALIZED, Map.of()))
              .then(transport.responseOf(session.handle(request)));
        });
  }

  static SchemaDiscovery ofStreamable(
      ToolPolicy policy, McpStreamableServerSession.Factory factory) {
    return new SchemaDiscovery(
        policy,
        request -> {
          DivertedTransport transport =
              DivertedTransport.ofSession(new NoClient(), new MaskedCalls());
          InitializeRequest hello =
              InitializeRequest.builder(
                      ProtocolVersions.MCP_2025_06_18,
                      ClientCapabilities.builder().build(),
                      Implementation.builder("regate", "1").build())
                  .build();
          return transport.responseOf(
              factory.startSession(hello).session().responseStream(transport).handle(request));
        });
  }

  /**
   * Declares what the server has now.
   *
   * @throws PolicyException if the rule has findings under {@code strict-input}
   */
  synchronized void run() {
    if (policy.isDeclared()) {
      return;
    }
    try {
      List<Tool> tools =
          ask(McpSchema.METHOD_TOOLS_LIST) instanceof ListToolsResult all ? all.tools() : List.of();
      List<Prompt> prompts =
          ask(McpSchema.METHOD_PROMPT_LIST) instanceof ListPromptsResult all
              ? all.prompts()
              : List.of();
      // A server that starts empty gets its tools later.
      if (!tools.isEmpty() || !prompts.isEmpty()) {
        policy.discover(
            this, McpGuard.shape(tools, prompts), tools.stream().map(Tool::name).toList());
      }
    } catch (PolicyException findings) {
      throw findings;
    } catch (RuntimeException e) {
      LOG.warn(
          "The MCP server's tools could not be listed, so the policy is not"
              + " checked for misspelt tools or arguments. It is still enforced",
          e);
    }
  }

  /** Findings fail no change of a running server, since the next change may be what mends them. */
  void onNotification(String method) {
    if (method.equals(McpSchema.METHOD_NOTIFICATION_TOOLS_LIST_CHANGED)
        || method.equals(McpSchema.METHOD_NOTIFICATION_PROMPTS_LIST_CHANGED)) {
      try {
        run();
      } catch (PolicyException findings) {
        LOG.warn(
            "The MCP server's tools or prompts have changed,"
                + " and the policy does not match them: {}",
            findings.getMessage());
      }
    }
  }

  private @Nullable Object ask(String method) {
    JSONRPCResponse response =
        server.apply(new JSONRPCRequest(method, "regate", Map.of())).toFuture().join();
    if (response.error() != null && response.error().code() != ErrorCodes.METHOD_NOT_FOUND) {
      throw new McpError(response.error());
    }
    return response.result();
  }

  private static final class NoClient implements McpServerTransport {
    @Override
    public Mono<Void> sendMessage(JSONRPCMessage message) {
      return Mono.empty();
    }

    @Override
    public <T> T unmarshalFrom(Object data, TypeRef<T> type) {
      throw new IllegalStateException("There is no client");
    }

    @Override
    public Mono<Void> closeGracefully() {
      return Mono.empty();
    }
  }
}
