package dev.regate.mcp;

import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.json.jackson2.JacksonMcpJsonMapper;
import io.modelcontextprotocol.server.McpAsyncServer;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpServerFeatures.AsyncCompletionSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.AsyncPromptSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.AsyncResourceSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.AsyncResourceTemplateSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.AsyncToolSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncCompletionSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncPromptSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncResourceSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncResourceTemplateSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncToolSpecification;
import io.modelcontextprotocol.server.McpStatelessServerFeatures;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpSchema.CallToolRequest;
import io.modelcontextprotocol.spec.McpSchema.CallToolResult;
import io.modelcontextprotocol.spec.McpSchema.CompleteReference;
import io.modelcontextprotocol.spec.McpSchema.CompleteResult;
import io.modelcontextprotocol.spec.McpSchema.GetPromptRequest;
import io.modelcontextprotocol.spec.McpSchema.GetPromptResult;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.PromptReference;
import io.modelcontextprotocol.spec.McpSchema.ReadResourceRequest;
import io.modelcontextprotocol.spec.McpSchema.ReadResourceResult;
import io.modelcontextprotocol.spec.McpSchema.Resource;
import io.modelcontextprotocol.spec.McpSchema.ResourceReference;
import io.modelcontextprotocol.spec.McpSchema.ResourceTemplate;
import io.modelcontextprotocol.spec.McpSchema.ServerCapabilities;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** The same tools, resources and prompts for each kind of server, with a record of what has run. */
final class Features {
  private static final ObjectMapper LENIENT =
      JsonMapper.builder()
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_PROPERTIES)
          .build();

  /** An application's mapper, which has names of its own for fields, and ignores their case. */
  static final McpJsonMapper MAPPER = new JacksonMcpJsonMapper(LENIENT);

  private static final ServerCapabilities CAPABILITIES =
      ServerCapabilities.builder()
          .tools(true)
          .resources(true, false)
          .prompts(false)
          .completions()
          .build();
  private static final List<Tool> TOOLS =
      List.of(tool("search", true), tool("person", true), tool("echo", true), tool("wipe", false));
  private static final List<Resource> RESOURCES =
      Stream.of("notes://public", "notes://secret")
          .map(uri -> read(Map.of("uri", uri, "name", uri), Resource.class))
          .toList();
  private static final ResourceTemplate PEOPLE =
      read(Map.of("uriTemplate", "people://{name}", "name", "people"), ResourceTemplate.class);
  private static final List<Prompt> PROMPTS =
      Stream.of("review", "dismiss")
          .map(name -> Map.of("name", name, "arguments", List.of(Map.of("name", "person"))))
          .map(prompt -> read(prompt, Prompt.class))
          .toList();
  private static final List<CompleteReference> COMPLETED =
      List.of(
          new PromptReference("review"),
          new PromptReference("dismiss"),
          new ResourceReference("people://{name}"));

  record Contact(String name, String workEmail, int salary) {}

  /** Each is the caller, if the transport has one, and what has been used. */
  final Queue<String> ran = new ConcurrentLinkedQueue<>();

  /** What a tool of a sync server with sessions does before it answers. */
  volatile Consumer<McpSyncServerExchange> whileRunning = exchange -> {};

  static <T> T read(Object json, Class<T> type) {
    return MAPPER.convertValue(json, type);
  }

  /** A tool that does not only read has no annotations at all. */
  static Tool tool(String name, boolean readOnly) {
    Map<String, Object> tool = Map.of("name", name, "inputSchema", Map.of("type", "object"));
    return read(
        readOnly ? Json.with(tool, "annotations", Map.of("readOnlyHint", true)) : tool, Tool.class);
  }

  CallToolResult call(McpTransportContext context, CallToolRequest request) {
    ran.add(
        McpGuard.identity(context)
                .map(identity -> identity.asMap().get("jwt").asMap().get("sub").asString() + " ")
                .orElse("")
            + request.name());
    return switch (request.name()) {
      case "echo" -> {
        if (request.arguments().get("throw") instanceof String message) {
          throw new IllegalStateException(message);
        }
        yield read(request.arguments(), CallToolResult.class);
      }
      case "person" ->
          CallToolResult.builder()
              .structuredContent(Map.of("found", new Contact("Kim", "kim@example.org", 7)))
              .addTextContent("{\"found\":[{\"name\":\"Kim\",\"work_email\":\"kim@example.org\"}]}")
              .build();
      default -> CallToolResult.builder().addTextContent("done").build();
    };
  }

  private ReadResourceResult resource(ReadResourceRequest request) {
    ran.add(request.uri());
    var text = Map.of("uri", request.uri(), "text", "{\"work_email\":\"kim@example.org\"}");
    return read(Map.of("contents", List.of(text)), ReadResourceResult.class);
  }

  private GetPromptResult prompt(GetPromptRequest request) {
    ran.add(request.name());
    var message =
        Map.of(
            "role", "user", "content", Map.of("type", "text", "text", "{\"tone\":\"Be kind.\"}"));
    return read(
        Map.of("messages", List.of(message), "description", "For kim@example.org"),
        GetPromptResult.class);
  }

  private CompleteResult complete() {
    ran.add("completion");
    return new CompleteResult(
        new CompleteResult.CompleteCompletion(List.of("ana", "kim"), 2, false));
  }

  SyncToolSpecification syncTool(Tool tool) {
    return new SyncToolSpecification(
        tool,
        (on, request) -> {
          whileRunning.accept(on);
          return call(on.transportContext(), request);
        });
  }

  McpSyncServer serve(McpServer.SyncSpecification<?> server) {
    server.jsonMapper(MAPPER).capabilities(CAPABILITIES);
    TOOLS.forEach(tool -> server.tools(syncTool(tool)));
    RESOURCES.forEach(
        each -> server.resources(new SyncResourceSpecification(each, (on, it) -> resource(it))));
    server.resourceTemplates(
        new SyncResourceTemplateSpecification(PEOPLE, (on, it) -> resource(it)));
    PROMPTS.forEach(
        each -> server.prompts(new SyncPromptSpecification(each, (on, it) -> prompt(it))));
    COMPLETED.forEach(
        each -> server.completions(new SyncCompletionSpecification(each, (on, it) -> complete())));
    return server.build();
  }

  McpAsyncServer serve(McpServer.AsyncSpecification<?> server) {
    server.jsonMapper(MAPPER).capabilities(CAPABILITIES);
    TOOLS.forEach(
        each ->
            server.tools(
                new AsyncToolSpecification(
                    each, (on, it) -> Mono.just(call(on.transportContext(), it)))));
    RESOURCES.forEach(
        each ->
            server.resources(
                new AsyncResourceSpecification(each, (on, it) -> Mono.just(resource(it)))));
    server.resourceTemplates(
        new AsyncResourceTemplateSpecification(PEOPLE, (on, it) -> Mono.just(resource(it))));
    PROMPTS.forEach(
        each ->
            server.prompts(new AsyncPromptSpecification(each, (on, it) -> Mono.just(prompt(it)))));
    COMPLETED.forEach(
        each ->
            server.completions(
                new AsyncCompletionSpecification(each, (on, it) -> Mono.just(complete()))));
    return server.build();
  }

  void serve(McpServer.StatelessAsyncSpecification server) {
    server.jsonMapper(MAPPER).capabilities(CAPABILITIES);
    TOOLS.forEach(each -> server.toolCall(each, (on, it) -> Mono.just(call(on, it))));
    RESOURCES.forEach(
        each ->
            server.resources(
                new McpStatelessServerFeatures.AsyncResourceSpecification(
                    each, (on, it) -> Mono.just(resource(it)))));
    server.resourceTemplates(
        new McpStatelessServerFeatures.AsyncResourceTemplateSpecification(
            PEOPLE, (on, it) -> Mono.just(resource(it))));
    PROMPTS.forEach(
        each ->
            server.prompts(
                new McpStatelessServerFeatures.AsyncPromptSpecification(
                    each, (on, it) -> Mono.just(prompt(it)))));
    COMPLETED.forEach(
        each ->
            server.completions(
                new McpStatelessServerFeatures.AsyncCompletionSpecification(
                    each, (on, it) -> Mono.just(complete()))));
    server.build();
  }

  void serve(McpServer.StatelessSyncSpecification server) {
    server.jsonMapper(MAPPER).capabilities(CAPABILITIES);
    TOOLS.forEach(each -> server.toolCall(each, this::call));
    RESOURCES.forEach(
        each ->
            server.resources(
                new McpStatelessServerFeatures.SyncResourceSpecification(
                    each, (on, it) -> resource(it))));
    server.resourceTemplates(
        new McpStatelessServerFeatures.SyncResourceTemplateSpecification(
            PEOPLE, (on, it) -> resource(it)));
    PROMPTS.forEach(
        each ->
            server.prompts(
                new McpStatelessServerFeatures.SyncPromptSpecification(
                    each, (on, it) -> prompt(it))));
    COMPLETED.forEach(
        each ->
            server.completions(
                new McpStatelessServerFeatures.SyncCompletionSpecification(
                    each, (on, it) -> complete())));
    server.build();
  }
}
