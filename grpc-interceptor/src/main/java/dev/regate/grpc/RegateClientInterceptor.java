package dev.regate.grpc;

import dev.regate.authz.Authorizer;
import io.grpc.Attributes;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.MethodDescriptor;
import java.util.Objects;

/**
 * Lets a gRPC client send a call only if a Rego policy allows it. The policy sees this workload's
 * own SPIFFE identity as the source of the call.
 *
 * <pre>{@code
 * ManagedChannel channel = ManagedChannelBuilder.forTarget("shop.example.com:8443")
 *     .intercept(RegateClientInterceptor.create(authorizer))
 *     .build();
 * }</pre>
 *
 * <p>Add this interceptor before any others. gRPC then runs it last, so it sees the metadata that
 * the others add. It is thread-safe.
 *
 * <p>A stream that loses its permission is cancelled. If the policy reads {@code
 * input.parsed_body}, each request message is checked, and the call starts once the first message
 * is allowed.
 */
public final class RegateClientInterceptor implements ClientInterceptor {
  private final Authorizer authorizer;
  private final MessageMapping mapping;

  private RegateClientInterceptor(Builder builder) {
    this.authorizer = builder.authorizer;
    this.mapping = builder.mapping;
  }

  /** Returns an interceptor that checks every call. It never closes the authorizer. */
  public static RegateClientInterceptor create(Authorizer authorizer) {
    return builder(authorizer).build();
  }

  /** Returns a builder with the default settings. */
  public static Builder builder(Authorizer authorizer) {
    return new Builder(Objects.requireNonNull(authorizer, "authorizer"));
  }

  @Override
  public <Q, R> ClientCall<Q, R> interceptCall(
      MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
    String authority = options.getAuthority() == null ? next.authority() : options.getAuthority();
    return new GuardedClientCall<>(
        headers ->
            new Permission(
                authorizer::checkOutbound,
                new CallRequest(method, authority, Attributes.EMPTY, headers),
                mapping,
                System::nanoTime),
        new DeferredClientCall<>(method, options, next));
  }

  /** Collects settings. Not thread-safe. */
  public static final class Builder {
    private final Authorizer authorizer;
    private MessageMapping mapping = MessageMapping.standard();

    private Builder(Authorizer authorizer) {
      this.authorizer = authorizer;
    }

    /**
     * Sets how a request message becomes {@code input.parsed_body}. The default is {@link
     * MessageMapping#protobuf}.
     */
    public Builder messages(MessageMapping mapping) {
      this.mapping = Objects.requireNonNull(mapping, "mapping");
      return this;
    }

    /** Builds the interceptor. */
    public RegateClientInterceptor build() {
      return new RegateClientInterceptor(this);
    }
  }
}
