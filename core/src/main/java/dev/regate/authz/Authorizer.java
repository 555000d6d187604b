package dev.regate.authz;

import dev.regate.PolicyEngine;
import dev.regate.Shape;
import dev.regate.Value;
import dev.regate.identity.JwtIssuer;
import dev.regate.identity.SpiffeTrust;
import dev.regate.internal.enforcement.identity.trust.RefreshSchedule;
import dev.regate.internal.enforcement.outbound.GuardedClient;
import dev.regate.internal.enforcement.pipeline.DeclaredInput;
import dev.regate.internal.enforcement.pipeline.ForwardedPrefixes;
import dev.regate.internal.enforcement.pipeline.Pipeline;
import dev.regate.internal.enforcement.pipeline.PipelinePredictor;
import dev.regate.internal.enforcement.pipeline.RequestInput;
import dev.regate.log.DecisionListener;
import dev.regate.log.LogOptions;
import dev.regate.metrics.DecisionMetrics;
import dev.regate.spi.ProxiedRequest;
import dev.regate.spi.RequestPredictor;
import java.net.http.HttpClient;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Asks a policy whether to admit an HTTP or gRPC request. Build one authorizer, and give it to the
 * servlet filter or a gRPC interceptor. The Spring starter builds it for you.
 *
 * <pre>{@code
 * Authorizer authorizer = Authorizer.builder(engine)
 *     .decision("shop/allow")
 *     .jwt("https://login.example.com", "shop")
 *     .build();
 * }</pre>
 *
 * <p>A request is admitted only if the policy explicitly allows it. An error in the policy or the
 * request gives a {@link Verdict} that refuses, not an exception. An authorizer is thread-safe. To
 * decide something other than a request, use a {@link Decider}.
 */
public final class Authorizer implements AutoCloseable {
  private final Pipeline pipeline;

  private final Decider decider;
  private final DeclaredInput declared;
  private final boolean verifiesJwt;
  private final boolean verifiesSpiffe;

  Authorizer(
      Pipeline pipeline,
      Decider decider,
      DeclaredInput declared,
      boolean verifiesJwt,
      boolean verifiesSpiffe) {
    this.verifiesJwt = verifiesJwt;
    this.verifiesSpiffe = verifiesSpiffe;
    this.declared = declared;
    this.decider = decider;
    this.pipeline = pipeline;
  }

  /**
   * Returns a builder that starts from the engine's OPA configuration, if it has one.
   *
   * @throws IllegalArgumentException naming the key, if its {@code decision_logs} are unusable
   */
  public static Builder builder(PolicyEngine engine) {
    return new Builder(Objects.requireNonNull(engine, "engine"));
  }

  /** Returns the verdict on a request. It blocks to read the body only if the policy reaches it. */
  public Verdict authorize(Request request, BodyReader body) {
    return new Verdict(pipeline.checkInbound(request).finish(body));
  }

  /** As {@link #authorize}, for a server that a proxy asks about its requests. */
  public Verdict authorizeProxied(ProxiedRequest request, BodyReader body) {
    return new Verdict(pipeline.checkProxied(request).finish(body));
  }

  /**
   * Starts to decide a request without reading its body, for an adapter that must not wait for the
   * body. It verifies the sender, and evaluates the policy as far as it can. The call blocks in
   * only two cases: to fetch the key for a token that no known key has signed, and in a built-in
   * that waits, such as {@code http.send}.
   */
  public Check check(Request request) {
    return new Check(pipeline.checkInbound(request));
  }

  /**
   * Like {@link #check}, for a request that this process is about to send. Its source is the
   * workload's own SPIFFE identity, and tokens in it are not verified.
   */
  public Check checkOutbound(Request request) {
    return new Check(pipeline.checkOutbound(request));
  }

  /**
   * Returns a client that checks each request as {@link #checkOutbound} does. One that is refused
   * is not sent, and fails with a {@link RefusedException}. It opens no WebSockets, and closing it
   * does not close the given client.
   *
   * @param redirects which redirects to follow, five at most; each is checked as a new request
   * @throws IllegalArgumentException if the given client follows redirects itself
   */
  public HttpClient guard(HttpClient client, HttpClient.Redirect redirects) {
    return new GuardedClient(this, client, redirects, RefusedException::new);
  }

  /**
   * Returns this workload's own identity, as {@code input.identity} has it in {@link
   * #checkOutbound}. It is empty while the workload has no SPIFFE ID.
   */
  public Optional<Value> workloadIdentity() {
    return pipeline.senders().workload().identity();
  }

  /**
   * Returns how much longer a TLS peer's certificates prove its SPIFFE ID, so that an adapter can
   * end the connection in time. It is zero if they no longer do, and empty if they are no SVID of a
   * trusted domain.
   *
   * @param chain the certificates, leaf first
   */
  public Optional<Duration> svidValidFor(List<X509Certificate> chain) {
    return Optional.ofNullable(pipeline.senders().authenticator().svidValidFor(chain));
  }

  /**
   * Returns the decider that logs and measures this authorizer's decisions. You can use it for
   * other rules too. It is closed when the authorizer is closed.
   */
  public Decider decider() {
    return decider;
  }

  /**
   * Returns whether a token issuer is configured, so that this authorizer can verify tokens and set
   * {@code input.identity.jwt} itself.
   */
  public boolean verifiesJwt() {
    return verifiesJwt;
  }

  /** Returns whether it can give a request {@code identity.spiffe}. */
  public boolean verifiesSpiffe() {
    return verifiesSpiffe;
  }

  /** Returns whether it is set to {@link Builder#dryRun log verdicts} and not to enforce them. */
  public boolean isDryRun() {
    return pipeline.dryRun();
  }

  /** Returns what tells an adapter about requests that have not been sent. */
  public RequestPredictor predictor() {
    return new PipelinePredictor(pipeline);
  }

  /**
   * Narrows the shape that the policy is checked against, for an adapter that knows more of the
   * requests, such as their route templates. The function gets the shape so far. What it returns
   * must hold for every request of this authorizer, those of other adapters too.
   *
   * @throws dev.regate.PolicyException if the engine is strict and the policy does not fit, which
   *     leaves the shape as it was
   */
  public void refineInputShape(UnaryOperator<Shape> refinement) {
    declared.refine(refinement);
  }

  /**
   * Has the keys in a field of the decision checked against a shape, for an adapter that applies
   * that field as a {@link dev.regate.filter.Mask}. It replaces an earlier declaration of a mask.
   *
   * @throws dev.regate.PolicyException as {@link #refineInputShape} does
   */
  public void declareMask(String field, Shape masked) {
    declared.declareMask(field, masked);
  }

  /**
   * Stops refreshing keys, and flushes and closes the decider. Call it before you close the engine.
   * Requests can still be decided afterwards, with the keys that were loaded last, until those go
   * stale. A second call does nothing.
   */
  @Override
  public void close() {
    pipeline.senders().authenticator().close();
    decider().close();
    declared.close();
  }

  /** Collects settings. Not thread-safe. */
  public static final class Builder {
    final AuthorizerSetup setup;

    private Builder(PolicyEngine engine) {
      this.setup = new AuthorizerSetup(engine);
    }

    /**
     * Sets the path of the decision. The default is the Envoy plugin's {@code path} in OPA's
     * configuration, or else {@code envoy/authz/allow}.
     */
    public Builder decision(String path) {
      setup.decision = Objects.requireNonNull(path, "path");
      return this;
    }

    /**
     * Verifies bearer tokens of an issuer, with the keys that its OpenID discovery document names.
     *
     * @throws IllegalArgumentException if the issuer is neither an HTTPS URL nor one on loopback,
     *     or the audience is empty
     */
    public Builder jwt(String issuer, String audience) {
      return jwt(JwtIssuer.builder(issuer, audience).build());
    }

    /** Adds an issuer, whose tokens become {@code identity.jwt}. A token that fails gets 401. */
    public Builder jwt(JwtIssuer issuer) {
      setup.issuers.add(Objects.requireNonNull(issuer, "issuer"));
      return this;
    }

    /**
     * Verifies SVIDs, which become {@code identity.spiffe} and {@code source.principal}.
     *
     * @throws IllegalArgumentException if SPIFFE is already configured
     */
    public Builder spiffe(SpiffeTrust trust) {
      if (setup.spiffe != null) {
        throw new IllegalArgumentException("SPIFFE is already configured");
      }
      setup.spiffe = Objects.requireNonNull(trust, "trust");
      return this;
    }

    /**
     * Sets how long after its {@code exp} a token is still accepted, if your framework has verified
     * it (see {@link Caller#withClaims}). The default is 60 seconds, as in Spring Security.
     *
     * @throws IllegalArgumentException unless it is from zero to an hour
     */
    public Builder callerClockSkew(Duration skew) {
      setup.callerClockSkew = RefreshSchedule.skew(skew);
      return this;
    }

    /**
     * Sets the scheduler that refreshes keys. By default the authorizer has its own. The authorizer
     * never shuts your scheduler down.
     */
    public Builder scheduler(ScheduledExecutorService scheduler) {
      setup.scheduler = Objects.requireNonNull(scheduler, "scheduler");
      return this;
    }

    /**
     * Logs why the policy denies a request, at the cost of a second, slow evaluation. The log shows
     * values of the input, without the credentials and what the decision log's mask hides. It also
     * sets {@link Decider.Builder#explainDenials}.
     */
    public Builder explainDenials(boolean explain) {
      setup.decisions.explainDenials(explain);
      return this;
    }

    /** Logs each verdict and admits the request unchanged. */
    public Builder dryRun(boolean dryRun) {
      setup.dryRun = dryRun;
      return this;
    }

    /**
     * Sets the largest body that a policy can read. The default is 1 MiB.
     *
     * @throws IllegalArgumentException if it is negative
     */
    public Builder maxBodyBytes(int bytes) {
      if (bytes < 0) {
        throw new IllegalArgumentException("maxBodyBytes must not be negative, but is " + bytes);
      }
      setup.maxBodyBytes = bytes;
      return this;
    }

    /**
     * Sets whether to answer 415 when the policy reads a body of a content type that Regate cannot
     * parse. By default {@code input.parsed_body} is null for such a body.
     */
    public Builder strictContentTypes(boolean strict) {
      setup.strictContentTypes = strict;
      return this;
    }

    /** Admits {@code %2F} in a path. It stays inside its segment of {@code parsed_path}. */
    public Builder allowEncodedSlashes(boolean allow) {
      setup.allowEncodedSlashes = allow;
      return this;
    }

    /**
     * Admits {@code ;} parameters in a path. The policy sees the path without them, as it is
     * routed.
     */
    public Builder allowSemicolons(boolean allow) {
      setup.allowSemicolons = allow;
      return this;
    }

    /**
     * Lists the values of {@code X-Forwarded-Prefix} that your proxies send, such as {@code /shop}.
     * Where the framework puts any other in front of the path, the request is admitted only if the
     * policy decides the same without it.
     *
     * @throws IllegalArgumentException unless each starts with a slash and ends without one
     */
    public Builder forwardedPrefixes(String... prefixes) {
      setup.forwardedPrefixes = new ForwardedPrefixes(List.of(prefixes));
      return this;
    }

    /**
     * Adds a top-level field to the input. The function runs only if the policy may read the field,
     * within the evaluation's time limit, and perhaps twice for one request. It returns anything
     * that {@link Value#of} converts, or null to leave the field undefined. If it throws, the
     * request is denied.
     *
     * @param name may be {@code route}, which then replaces the usual field
     * @throws IllegalArgumentException if the input already has another field of that name
     */
    public Builder addInput(String name, Function<Request, ? extends @Nullable Object> field) {
      Objects.requireNonNull(field, "field");
      if (RequestInput.FIELDS.contains(name) || setup.addedInput.putIfAbsent(name, field) != null) {
        throw new IllegalArgumentException(
            "the input already has a field " + name + ", so give addInput another name");
      }
      return this;
    }

    /**
     * Replaces the whole input, for policies that expect another shape. The function gets the
     * request and the usual input, which it must not keep, and returns anything that {@link
     * Value#of} converts. If it throws, the request is denied.
     *
     * <p>Its first use of the body through that input ends the call with an unchecked exception.
     * The body is then read, and the function is called again.
     */
    public Builder reshapeInput(BiFunction<Request, Value, ?> reshape) {
      setup.reshapeInput = Objects.requireNonNull(reshape, "reshape");
      return this;
    }

    /**
     * Changes the description of the input that the policy is checked against when it loads. Use it
     * to describe a field from {@link #addInput} or {@link Request#extraInput}, or the result of
     * {@link #reshapeInput}. The function receives the current shape and returns the new shape. In
     * the current shape, a field from {@code addInput} and the result of {@code reshapeInput} may
     * be any value.
     */
    public Builder inputShape(UnaryOperator<Shape> change) {
      setup.inputShape = setup.inputShape.andThen(change);
      return this;
    }

    /**
     * Turns the policy's answer into a boolean or OPA-Envoy's object, for policies that give
     * another shape. {@link Verdict#decision} and the log keep the policy's own. If the function
     * throws, the request is denied.
     */
    public Builder reshapeDecision(Function<Value, ?> reshape) {
      setup.reshapeDecision = Objects.requireNonNull(reshape, "reshape");
      return this;
    }

    /**
     * Sets options of the decision log, as {@link Decider.Builder#decisionLog} does. The places
     * where requests carry tokens are redacted automatically.
     */
    public Builder decisionLog(Consumer<LogOptions> options) {
      setup.decisions.decisionLog(options);
      return this;
    }

    /** As {@link Decider.Builder#decisionListener}. */
    public Builder decisionListener(DecisionListener listener) {
      setup.decisions.decisionListener(listener);
      return this;
    }

    /** As {@link Decider.Builder#decisionCacheBytes}. */
    public Builder decisionCacheBytes(long bytes) {
      setup.decisions.decisionCacheBytes(bytes);
      return this;
    }

    /** As {@link Decider.Builder#shadow}. */
    public Builder shadow(PolicyEngine candidate) {
      setup.decisions.shadow(candidate);
      return this;
    }

    /** As {@link Decider.Builder#consolePort}. */
    public Builder consolePort(int port) {
      setup.decisions.consolePort(port);
      return this;
    }

    /** As {@link Decider.Builder#metrics}. */
    public Builder metrics(DecisionMetrics metrics) {
      setup.decisions.metrics(metrics);
      return this;
    }

    /**
     * Applies settings given as text. A name is that of a method here, written as in {@code
     * max-body-bytes}, or starts with {@code jwt.} or {@code spiffe.}, or is one of {@link
     * Decider.Builder#settings}. The settings of one issuer, and those of SPIFFE, must come in one
     * call.
     *
     * @throws IllegalArgumentException naming the setting, if it is unknown or its value is invalid
     */
    public Builder settings(Map<String, String> settings) {
      TextSettings.apply(this, settings);
      return this;
    }

    /**
     * Builds the authorizer, which starts to load keys. If it has keys or a decision log, close it
     * when you are done with it.
     *
     * @throws dev.regate.PolicyException if the decision names no rule, or has findings under
     *     {@link PolicyEngine.Builder#strictInput}
     * @throws IllegalArgumentException if a file of keys is unusable, an issuer is given twice, or
     *     options of the log contradict each other
     * @throws IllegalStateException if the SPIFFE Workload API cannot be used, or the console
     *     cannot be served
     */
    public Authorizer build() {
      return setup.start();
    }
  }
}
