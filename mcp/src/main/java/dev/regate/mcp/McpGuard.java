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
   * Returns a guard that takes each caller's identity from {@link #contextExtractor}, and refuses a
   * request that has none.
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
   * Returns false if a session over streamable HTTP belongs to another caller. It is for a
   * framework that cannot use {@link McpSessionFilter}. Ask it about every HTTP request that names
   * a session, whatever its method, and answer 404 on false. With neither, a session has no stream
   * of notifications, unless the {@link #withIdentity identity function} knows the thread's caller.
   *
   * @param sessionId the header {@code Mcp-Session-Id}
   * @param context what the transport's extractor gives for the request
   */
  public boolean admitsToSession(String sessionId, McpTransportContext context) {
    SessionOwner owner = gate.servers().owners.get(sessionId);
    return owner == null || owner.screen(context);
  }

  /**
   * Returns a copy whose servers take {@code input.identity} from a function: for stdio, or for a
   * transport with another extractor. The function runs for each message, on the thread on which
   * the transport hands it over, and with an empty context when a session or a stream opens. It
   * must return only what is verified. If it throws, the request fails.
   */
  public McpGuard withIdentity(Function<McpTransportContext, Optional<Value>> identity) {
    Objects.requireNonNull(identity, "identity");
    return new McpGuard(
        new Gate(gate.policy(), identity, gate.admitsAnonymous(), gate.servers(), null));
  }

  /** Returns a copy that lets the policy decide a request with no {@code input.identity}. */
  public McpGuard withAnonymousCallers() {
    return new McpGuard(new Gate(gate.policy(), gate.identity(), true, gate.servers(), null));
  }

  /**
   * As {@link ToolPolicy#declareTools}, for tools and prompts. Call it before building a server
   * that will not have all those that the policy names.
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
   * @param mapper the transport's, so that a mask meets fields by the names that the client gets
   */
  public McpStatelessServerTransport server(
      McpStatelessServerTransport transport, McpJsonMapper mapper) {
    return new GuardedStatelessTransport(
        Objects.requireNonNull(transport, "transport"),
        Objects.requireNonNull(mapper, "mapper"),
        gate);
  }

  /**
   * Guards a client. A denied request is not sent, and is answered as a guarded server would.
   *
   * @param server a name of your choice for the server, which becomes {@code input.mcp.server}
   * @param identity gives this workload's, as {@code authorizer::workloadIdentity} does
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
