package dev.regate.mcp;

import dev.regate.Shape;
import dev.regate.Value;
import dev.regate.authz.Verdict;
import io.modelcontextprotocol.common.McpTransportContext;
import io.modelcontextprotocol.json.McpJsonMapper;
import io.modelcontextprotocol.server.McpTransportContextExtractor;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema.Prompt;
import io.modelcontextprotocol.spec.McpSchema.Tool;
import io.modelcontextprotocol.spec.McpServerTransportProvider;
import io.modelcontextprotocol.spec.McpStatelessServerTransport;
import io.modelcontextprotocol.spec.McpStreamableServerTransportProvider;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a Rego policy decide which tool calls an MCP server accepts or an MCP client sends. The
 * guard wraps the transport, and asks a {@link ToolPolicy}. It is thread-safe.
 *
 * <pre>{@code
 * var transport = HttpServletStreamableServerTransportProvider.builder()
 *     .contextExtractor(McpGuard.contextExtractor(RegateFilter::verdict))
 *     .build();
 * McpServer.sync(McpGuard.of(policy).server(transport)).tools(tools).build();
 * }</pre>
 *
 * <p>Build the server on what {@code server} returns. The given transport is still the one to
 * register as a servlet or a route, behind an {@link McpSessionFilter}. Building the server checks
 * the policy against its tools and prompts, and throws the findings under {@code strict-input}.
 */
public final class McpGuard {
  private static final String IDENTITY = "dev.regate/identity";
  private static final String VERDICT = "dev.regate/verdict";

  private final Gate gate;

  private McpGuard(Gate gate) {
    this.gate = gate;
  }

  /**
   * Returns a guard that enforces the given policy. It takes each caller's identity from {@link
   * #contextExtractor}, and refuses a request that has no identity.
   */
  public static McpGuard of(ToolPolicy policy) {
    Objects.requireNonNull(policy, "policy");
    return new McpGuard(new Gate(policy, McpGuard::identity, false, new Servers(), null));
  }

  /**
   * Returns a context extractor for your transport, which passes the verified identity of each HTTP
   * request to the guard.
   *
   * @param verdict finds the verdict on the request, as {@code RegateFilter::verdict} does
   */
  public static <R> McpTransportContextExtractor<R> contextExtractor(
      Function<? super R, Optional<Verdict>> verdict) {
    Objects.requireNonNull(verdict, "verdict");
    return request ->
        verdict
            .apply(request)
            .filter(Verdict::isAllowed)
            .flatMap(
                found ->
                    found
                        .identity()
                        .map(
                            identity ->
                                McpTransportContext.create(
                                    Map.of(IDENTITY, identity, VERDICT, found))))
            .orElse(McpTransportContext.EMPTY);
  }

  /** Returns the identity that {@link #contextExtractor} has found, for a handler to read. */
  public static Optional<Value> identity(McpTransportContext context) {
    return context.get(IDENTITY) instanceof Value identity
        ? Optional.of(identity)
        : Optional.empty();
  }

  static @Nullable Verdict verdict(McpTransportContext context) {
    return context.get(VERDICT) instanceof Verdict verdict ? verdict : null;
  }

  Servers servers() {
    return gate.servers();
  }

  /**
   * Returns whether a request may use a streamable HTTP session. The result is false if the session
   * belongs to another caller.
   *
   * <p>Use this method if your framework cannot use {@link McpSessionFilter}. Call it for every
   * HTTP request that names a session, whatever the HTTP method, and answer 404 if it returns
   * false. If you use neither this method nor the filter, a session gets no stream of
   * notifications, unless the {@link #withIdentity identity function} can tell the caller from the
   * current thread.
   *
   * @param sessionId the value of the {@code Mcp-Session-Id} header
   * @param context the context that the transport's extractor returns for the request
   */
  public boolean admitsToSession(String sessionId, McpTransportContext context) {
    SessionOwner owner = gate.servers().owners.get(sessionId);
    return owner == null || owner.screen(context);
  }

  /**
   * Returns a copy that gets {@code input.identity} from your function when it guards a server. Use
   * it for stdio, or for a transport with a different context extractor. The function must return
   * only a verified identity. If it throws, the request fails.
   *
   * <p>The function is called for each message, on the thread that delivers the message. It is also
   * called, with an empty context, when a session or a stream opens.
   */
  public McpGuard withIdentity(Function<McpTransportContext, Optional<Value>> identity) {
    Objects.requireNonNull(identity, "identity");
    return new McpGuard(
        new Gate(gate.policy(), identity, gate.admitsAnonymous(), gate.servers(), null));
  }

  /**
   * Returns a copy that passes a request without an identity to the policy, instead of refusing it.
   * The policy then sees no {@code input.identity}.
   */
  public McpGuard withAnonymousCallers() {
    return new McpGuard(new Gate(gate.policy(), gate.identity(), true, gate.servers(), null));
  }

  /**
   * Declares which tools and prompts exist, as {@link ToolPolicy#declareTools} does for tools. Call
   * it before you build a server that will lack some of the tools or prompts that the policy names.
   */
  public void declare(Collection<Tool> tools, Collection<Prompt> prompts) {
    gate.policy().declare(shape(tools, prompts));
  }

  static Shape shape(Collection<Tool> tools, Collection<Prompt> prompts) {
    Map<String, Value> schemas = new HashMap<>();
    tools.forEach(tool -> schemas.put(tool.name(), Value.of(tool.inputSchema())));
    Map<String, Shape> shapes = new HashMap<>();
    prompts.forEach(prompt -> shapes.put(prompt.name(), arguments(prompt)));
    return InputShapes.of(schemas, shapes);
  }

  private static Shape arguments(Prompt prompt) {
    Map<String, Shape> fields = new HashMap<>();
    if (prompt.arguments() != null) {
      prompt.arguments().forEach(argument -> fields.put(argument.name(), Shape.string()));
    }
    return Shape.object(fields);
  }

  /** Guards a server over streamable HTTP. */
  public McpStreamableServerTransportProvider server(
      McpStreamableServerTransportProvider transport) {
    return new GuardedProvider.Streamable(Objects.requireNonNull(transport, "transport"), gate);
  }

  /** Guards a server over stdio or SSE. */
  public McpServerTransportProvider server(McpServerTransportProvider transport) {
    return new GuardedProvider.SingleStream(Objects.requireNonNull(transport, "transport"), gate);
  }

  /**
   * Guards a stateless server.
   *
   * @param mapper the mapper that the transport uses, so that a mask matches the field names that
   *     the client receives
   */
  public McpStatelessServerTransport server(
      McpStatelessServerTransport transport, McpJsonMapper mapper) {
    return new GuardedStatelessTransport(
        Objects.requireNonNull(transport, "transport"),
        Objects.requireNonNull(mapper, "mapper"),
        gate);
  }

  /**
   * Guards a client. A denied request is not sent, and the client gets the same answer that a
   * guarded server would give.
   *
   * @param server a name of your choice for the server, which becomes {@code input.mcp.server}
   * @param identity supplies this workload's own identity, such as {@code
   *     authorizer::workloadIdentity}
   */
  public McpClientTransport client(
      String server, McpClientTransport transport, Supplier<Optional<Value>> identity) {
    Objects.requireNonNull(server, "server");
    Objects.requireNonNull(identity, "identity");
    return new GuardedClientTransport(
        Objects.requireNonNull(transport, "transport"),
        new Gate(
            gate.policy(),
            context -> identity.get(),
            gate.admitsAnonymous(),
            gate.servers(),
            server));
  }
}
