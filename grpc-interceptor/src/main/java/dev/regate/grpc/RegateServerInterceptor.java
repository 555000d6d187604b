package dev.regate.grpc;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Verdict;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServiceDescriptor;
import java.util.Collection;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lets a gRPC call reach its handler only if a Rego policy allows it.
 *
 * <pre>{@code
 * Server server = ServerBuilder.forPort(8443)
 *     .addService(service)
 *     .intercept(RegateServerInterceptor.create(authorizer))
 *     .build();
 * }</pre>
 *
 * <p>Add this interceptor after the interceptors that it should guard, because gRPC runs the one
 * that was added last first. It is thread-safe.
 *
 * <p>A stream that loses its permission is ended. If the policy reads {@code input.parsed_body},
 * each request message is checked, and the handler starts once the first message is allowed.
 */
public final class RegateServerInterceptor implements ServerInterceptor {
  // Not the verdict itself: an inner interceptor's context would keep the first one for good.
  private static final Context.Key<Permission> PERMISSION = Context.key("regate");

  private final Authorizer authorizer;
  private final MessageMapping mapping;
  private final Set<String> exempt;
  private final @Nullable ConnectionRenewal renewal;

  private RegateServerInterceptor(Builder builder) {
    this.authorizer = builder.authorizer;
    this.mapping = builder.mapping;
    this.exempt = Set.copyOf(builder.exempt);
    this.renewal = builder.renewConnections ? new ConnectionRenewal(authorizer) : null;
  }

  /** Returns an interceptor that checks every call. It never closes the authorizer. */
  public static RegateServerInterceptor create(Authorizer authorizer) {
    return builder(authorizer).build();
  }

  /** Returns a builder with the default settings. */
  public static Builder builder(Authorizer authorizer) {
    return new Builder(Objects.requireNonNull(authorizer, "authorizer"));
  }

  /**
   * Returns the latest verdict that allowed the call in the current {@link Context}. A handler can
   * read the policy's decision and the verified identity from it. The result is empty outside a
   * call, and in a call that is exempt from checks.
   */
  public static Optional<Verdict> verdict() {
    return Optional.ofNullable(PERMISSION.get()).map(Permission::granted).map(Ruling::verdict);
  }

  /**
   * Declares your gRPC services, so that mistakes in the policy are found now and at each reload.
   * The check covers the names in {@code input.grpc}, the keys of {@code response_mask}, and the
   * message fields in {@code input.parsed_body}. Call this method only once.
   *
   * @param services every service whose calls the authorizer decides, including the services called
   *     through a client interceptor
   * @throws dev.regate.PolicyException if the engine has {@code strictInput} set and the policy
   *     does not fit the services
   */
  public void declareServices(Collection<ServiceDescriptor> services) {
    if (authorizer.predictor().hasUsualField("grpc")) {
      authorizer.refineInputShape(request -> CallShapes.of(request, services, mapping));
    }
    authorizer.declareMask(Ruling.MASK, CallShapes.ofResponses(services, mapping));
  }

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    if (renewal != null) {
      renewal.observe(call);
    }
    MethodDescriptor<Q, R> method = call.getMethodDescriptor();
    if (isExempt(method)) {
      return next.startCall(call, headers);
    }
    var request = new CallRequest(method, call.getAuthority(), call.getAttributes(), headers);
    var permission = new Permission(authorizer::check, request, mapping, System::nanoTime);
    Ruling ruling = permission.atStart();
    if (ruling != null && !ruling.isAllowed()) {
      call.close(ruling.status(), ruling.trailers());
      return new ServerCall.Listener<>() {};
    }
    // The call's own context ends only after its handler returns, which may be waiting for that.
    Context.CancellableContext context =
        Context.current().withValue(PERMISSION, permission).withCancellation();
    var guarded = new GuardedServerCall<>(call, permission, context);
    ServerCallHandler<Q, R> admitted =
        (inner, metadata) -> {
          Objects.requireNonNull(permission.granted()).changeRequest(metadata);
          try {
            return next.startCall(inner, metadata);
          } catch (RuntimeException e) {
            throw guarded.masked(e);
          }
        };
    return Contexts.interceptCall(
        context,
        guarded,
        headers,
        (inner, metadata) ->
            guarded.guard(
                ruling == null
                    ? new DeferredHandler<>(guarded, metadata, admitted).awaitFirstMessage()
                    : admitted.startCall(inner, metadata)));
  }

  private boolean isExempt(MethodDescriptor<?, ?> method) {
    String service = method.getServiceName();
    // A proxy serves any name, and a.B/Get/All must not pass as a method of the exempt a.B/Get.
    return service != null
        && !service.contains("/")
        && (exempt.contains(service) || exempt.contains(method.getFullMethodName()));
  }

  /** Collects settings. Not thread-safe. */
  public static final class Builder {
    private static final Pattern NAME = Pattern.compile("[\\w.-]+(/[\\w.-]+)?");

    private final Authorizer authorizer;
    private final Set<String> exempt = new HashSet<>();
    private MessageMapping mapping = MessageMapping.standard();
    private boolean renewConnections = true;

    private Builder(Authorizer authorizer) {
      this.authorizer = authorizer;
    }

    /**
     * Admits every call to these services or methods without asking the policy. Name a service as
     * in {@code shop.Cart}, and a method as in {@code shop.Cart/Get}.
     *
     * @throws IllegalArgumentException if a name has neither form
     */
    public Builder exempt(String... names) {
      for (String name : names) {
        if (!NAME.matcher(name).matches()) {
          throw new IllegalArgumentException(
              "exempt takes package.Service or package.Service/Method, but got \"" + name + "\"");
        }
        exempt.add(name);
      }
      return this;
    }

    /** Exempts the standard health service. */
    public Builder exemptHealth() {
      return exempt("grpc.health.v1.Health");
    }

    /**
     * Exempts both versions of the server reflection service. Anyone can then read the server's
     * schema.
     */
    public Builder exemptReflection() {
      return exempt(
          "grpc.reflection.v1.ServerReflection", "grpc.reflection.v1alpha.ServerReflection");
    }

    /**
     * Sets how a request message becomes {@code input.parsed_body}. The default is {@link
     * MessageMapping#protobuf}.
     */
    public Builder messages(MessageMapping mapping) {
      this.mapping = Objects.requireNonNull(mapping, "mapping");
      return this;
    }

    /**
     * Sets whether a client is made to reconnect before the SPIFFE certificate (SVID) of its
     * connection expires. The new connection does not resume the old TLS session. The default is
     * true.
     */
    public Builder renewConnections(boolean renew) {
      this.renewConnections = renew;
      return this;
    }

    /** Builds the interceptor. */
    public RegateServerInterceptor build() {
      return new RegateServerInterceptor(this);
    }
  }
}
