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
   * @throws IllegalArgumentException if the configuration's {@code decision_logs} section is
   *     invalid. The message names the key.
   */
  public static Builder builder(PolicyEngine engine) {
    return new Builder(Objects.requireNonNull(engine, "engine"));
  }

  /**
   * Decides whether to admit a request. The body is read only if the policy needs it, and the call
   * blocks while it is read.
   */
  public Verdict authorize(Request request, BodyReader body) {
    return new Verdict(pipeline.checkInbound(request).finish(body));
  }

  /**
   * Decides a request that a proxy such as Envoy has described, in the same way as {@link
   * #authorize}. Use it in a server that the proxy asks for authorization.
   */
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
   * Starts to decide an outgoing request, as {@link #check} does for an incoming request. The
   * policy sees this workload's own SPIFFE identity as the source. Tokens in the request are not
   * verified.
   */
  public Check checkOutbound(Request request) {
    return new Check(pipeline.checkOutbound(request));
  }

  /**
   * Wraps an HTTP client so that each request is checked with {@link #checkOutbound} before it is
   * sent. A refused request is not sent, and fails with a {@link RefusedException}. The returned
   * client cannot open WebSockets, and closing it does not close the given client.
   *
   * @param redirects which redirects to follow, five at most; each is checked as a new request
   * @throws IllegalArgumentException if the given client follows redirects itself
   */
  public HttpClient guard(HttpClient client, HttpClient.Redirect redirects) {
    return new GuardedClient(this, client, redirects, RefusedException::new);
  }

  /**
   * Returns this workload's own identity, which a policy sees as {@code input.identity} in {@link
   * #checkOutbound}. The result is empty while the workload has no SPIFFE ID.
   */
  public Optional<Value> workloadIdentity() {
    return pipeline.senders().workload().identity();
  }

  /**
   * Returns how much longer a TLS peer's certificates prove its SPIFFE ID, so that an adapter can
   * close the connection before they expire. The result is zero if they no longer prove the ID. It
   * is empty if they are not a SPIFFE certificate (an X.509-SVID) from a trusted domain.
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

  /**
   * Returns whether SPIFFE is configured, so that this authorizer can set {@code
   * input.identity.spiffe}.
   */
  public boolean verifiesSpiffe() {
    return verifiesSpiffe;
  }

  /**
   * Returns whether this is a {@link Builder#dryRun dry run}, in which verdicts are logged but not
   * enforced.
   */
  public boolean isDryRun() {
    return pipeline.dryRun();
  }

  /**
   * Returns a predictor, which tells an adapter how this authorizer would treat requests that have
   * not been sent.
   */
  public RequestPredictor predictor() {
    return new PipelinePredictor(pipeline);
  }

  /**
   * Makes the description of the input more precise, so that more mistakes in the policy are found.
   * It is for an adapter that knows more about the requests, such as their route templates.
   *
   * @param refinement receives the current shape and returns the new shape. The new shape must fit
   *     every request that this authorizer decides, including requests from other adapters.
   * @throws dev.regate.PolicyException if the engine has {@code strictInput} set and the policy
   *     does not fit the new shape. The old shape then stays.
   */
  public void refineInputShape(UnaryOperator<Shape> refinement) {
    declared.refine(refinement);
  }

  /**
   * Declares that an adapter applies a field of the decision as a {@link dev.regate.filter.Mask}.
   * The mask's keys are then checked against the shape of the value that is masked. This call
   * replaces any earlier declaration of a mask.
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
     * Sets the path of the rule that decides requests, such as {@code shop/allow}. The default is
     * the Envoy plugin's {@code path} in OPA's configuration, or else {@code envoy/authz/allow}.
     */
    public Builder decision(String path) {
      setup.decision = Objects.requireNonNull(path, "path");
      return this;
    }

    /**
     * Verifies bearer tokens of an issuer, with the keys that its OpenID discovery document names.
     *
     * @throws IllegalArgumentException if the issuer is neither an HTTPS URL nor a loopback URL, or
     *     the audience is empty
     */
    public Builder jwt(String issuer, String audience) {
      return jwt(JwtIssuer.builder(issuer, audience).build());
    }

    /**
     * Adds an issuer whose tokens are verified. The policy sees a token's claims as {@code
     * input.identity.jwt}. By default a request with an invalid token gets status 401.
     */
    public Builder jwt(JwtIssuer issuer) {
      setup.issuers.add(Objects.requireNonNull(issuer, "issuer"));
      return this;
    }

    /**
     * Verifies the SPIFFE identities (SVIDs) of callers. The policy sees a verified identity in
     * {@code input.identity.spiffe} and as the request's {@code source.principal}.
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
     * Sets whether to log why the policy denies a request. Each denial then costs a second, slow
     * evaluation. The log shows values from the input, except for credentials and whatever the
     * decision log's mask hides. This method also sets {@link Decider.Builder#explainDenials}.
     */
    public Builder explainDenials(boolean explain) {
      setup.decisions.explainDenials(explain);
      return this;
    }

    /**
     * Sets whether to try the policy out without enforcing it. In a dry run, each verdict is
     * logged, and every request is admitted unchanged.
     */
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

    /**
     * Sets whether a path may contain {@code %2F}. The encoded slash does not split its segment in
     * {@code input.parsed_path}.
     */
    public Builder allowEncodedSlashes(boolean allow) {
      setup.allowEncodedSlashes = allow;
      return this;
    }

    /**
     * Sets whether a path may contain {@code ;} parameters. The policy sees the path without the
     * parameters, which is also how the request is routed.
     */
    public Builder allowSemicolons(boolean allow) {
      setup.allowSemicolons = allow;
      return this;
    }

    /**
     * Lists the values of {@code X-Forwarded-Prefix} that your proxies send, such as {@code /shop}.
     * If your framework puts an unlisted prefix in front of a request's path, the request is
     * admitted only if the policy decides the same without that prefix.
     *
     * @throws IllegalArgumentException if a prefix does not start with a slash, or ends with a
     *     slash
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
     * @param name the field's name. If it is {@code route}, your field replaces the standard {@code
     *     route} field.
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
     * Replaces the whole input, for policies that expect a different structure. The function
     * receives the request and the standard input, and returns anything that {@link Value#of}
     * converts. It must not keep the standard input after it returns. If it throws, the request is
     * denied.
     *
     * <p>The function may be called twice for a request. When it first reads the body through the
     * standard input, an unchecked exception ends the call. Regate then reads the body and calls
     * the function again.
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
     * Sets a function that converts the policy's answer, for policies that answer in a different
     * format. The function returns a boolean, or an object in the format of OPA's Envoy plugin.
     * {@link Verdict#decision} and the log keep the policy's original answer. If the function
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

    /**
     * Adds a listener for the events of the decision log. See {@link
     * Decider.Builder#decisionListener}.
     */
    public Builder decisionListener(DecisionListener listener) {
      setup.decisions.decisionListener(listener);
      return this;
    }

    /**
     * Turns on a cache of decisions of about this size. See {@link
     * Decider.Builder#decisionCacheBytes}.
     */
    public Builder decisionCacheBytes(long bytes) {
      setup.decisions.decisionCacheBytes(bytes);
      return this;
    }

    /** Tries out a candidate policy without enforcing it. See {@link Decider.Builder#shadow}. */
    public Builder shadow(PolicyEngine candidate) {
      setup.decisions.shadow(candidate);
      return this;
    }

    /**
     * Serves a local web page that shows recent decisions. See {@link Decider.Builder#consolePort}.
     */
    public Builder consolePort(int port) {
      setup.decisions.consolePort(port);
      return this;
    }

    /** Reports metrics about decisions to Micrometer. See {@link Decider.Builder#metrics}. */
    public Builder metrics(DecisionMetrics metrics) {
      setup.decisions.metrics(metrics);
      return this;
    }

    /**
     * Applies settings that are given as text, such as those from a properties file. A setting is
     * named after a method of this builder, as in {@code max-body-bytes}, or starts with {@code
     * jwt.} or {@code spiffe.}. The names of {@link Decider.Builder#settings} are accepted too.
     * Pass all the settings of an issuer in the same call, and likewise all SPIFFE settings.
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
