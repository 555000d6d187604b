package dev.regate.internal.enforcement.pipeline;

import dev.regate.Value;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.http.LazyRoot;
import dev.regate.internal.enforcement.http.Refusals;
import dev.regate.internal.enforcement.http.Rejection;
import dev.regate.internal.enforcement.http.RequestPath;
import dev.regate.internal.enforcement.http.UrlEncoded;
import dev.regate.internal.enforcement.input.InputWithheld;
import dev.regate.internal.enforcement.log.CapturedInput;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The input of one request, in OPA-Envoy's shape. Each field is built when a policy first reads it.
 */
public final class RequestInput {
  /** The policy has reached the body, which is not read yet. */
  static final class BodyNeeded extends InputInterruption {
    BodyNeeded() {
      super("the policy needs the body");
    }
  }

  public static final List<String> FIELDS =
      List.of(
          "attributes",
          "parsed_path",
          "parsed_query",
          "parsed_body",
          "truncated_body",
          "version",
          "source_principal",
          "identity");

  static final List<String> FIELDS_WITH_ROUTE =
      Stream.concat(FIELDS.stream(), Stream.of(RouteInput.NAME)).toList();

  static final RegoValue VERSION =
      RegoObject.builder()
          .put("encoding", RegoString.of("protojson"))
          .put("ext_authz", RegoString.of("v3"))
          .build();

  private Request request;
  private final RequestKind kind;
  private final Sender sender;
  private @Nullable Content content;
  private final InputRules rules;
  private @Nullable RequestPath path;

  /** Null if the input has no {@code route} of Regate's. */
  private @Nullable String contextPath;

  private @Nullable RouteInput route;
  private @Nullable ComputedObject usual;
  private @Nullable RegoValue document;

  /** When the policy has read it, or else when the input was captured. */
  private @Nullable Instant time;

  /** Set once the decision is made, after which nothing of the application's is called. */
  private boolean captured;

  private boolean repeatable = true;
  private boolean hasShownPath;
  private boolean hasShownBody;

  /** Kept because the application's code, or Jackson, may swallow or wrap it. */
  private @Nullable InputInterruption interruption;

  RequestInput(
      Request request,
      RequestKind kind,
      Sender sender,
      @Nullable Content content,
      InputRules rules) {
    this.kind = kind;
    this.request = request;
    this.sender = sender;
    this.content = content;
    this.rules = rules;
  }

  /** Returns the request, or its copy once it is captured. */
  Request request() {
    return request;
  }

  RequestPath path() {
    if (path == null) {
      path = kind.checkedPath(request, rules);
    }
    return path;
  }

  /** An ambiguous path is refused before any policy sees it, and logged as it was sent. */
  String target() {
    hasShownPath = true;
    String text = path == null ? request.path() : path.text();
    return request.query() == null ? text : text + "?" + request.query();
  }

  @Nullable RegoValue principal() {
    return kind.principal(sender);
  }

  Instant now() {
    repeatable = false;
    if (time == null) {
      time = rules.clock().instant();
    }
    return time;
  }

  /** Returns whether all that the policy has read would be the same a second time. */
  boolean isRepeatable() {
    return repeatable && rules.reshape() == null;
  }

  /** The application's own functions may have read the path too. */
  boolean mayHaveShownPath() {
    return hasShownPath || rules.reshape() != null;
  }

  /** Rejects an ambiguous path, whether the policy reads it or not. */
  RegoValue document() {
    path();
    document = reshaped(usual());
    return document;
  }

  private ComputedObject usual() {
    if (usual == null) {
      contextPath = usualContextPath();
      usual = ComputedObject.lasting(topNames(), this::topField);
    }
    return usual;
  }

  /**
   * Ends the input's use of the request, by copying its texts, so that another thread can compute
   * the rest. The body and the added fields stay unread if the policy has left them so.
   */
  CapturedInput capture(Instant now) {
    RequestKind.Kept kept;
    ComputedObject whole;
    try {
      kept = kind.keep(request);
      whole = usual();
    } catch (RuntimeException recycled) {
      // A request that is refused for its client's going away may be past reading.
      return CapturedInput.NONE;
    }
    for (String name : request.extraInput().keySet()) {
      try {
        if (!FIELDS.contains(name) && !rules.added().containsKey(name)) {
          whole.get(name);
        }
      } catch (InputInterruption | EvaluationException e) {
        // It is logged as unread.
      }
    }
    if (route != null) {
      route.seal();
    }
    request = kept.request();
    content = null;
    captured = true;
    time = time == null ? now : time;
    long weight = kept.weight() + sender.weight();
    if (rules.reshape() != null) {
      // A mask is written for the reshaped input, so the usual one is never logged in its place.
      return new CapturedInput(document, List.of(whole), weight);
    }
    return kind instanceof DirectKind
            && request instanceof CopiedRequest copy
            && path != null
            && !hasShownBody
        ? new CapturedInput(whole, new RequestJson(this, whole, copy), weight)
        : new CapturedInput(whole, List.of(), weight);
  }

  private RegoValue reshaped(RegoValue standard) {
    BiFunction<Request, Value, ?> reshape = rules.reshape();
    if (reshape == null) {
      return standard;
    }
    RegoValue input =
        convert("reshapeInput", Refusal.DENIED, () -> reshape.apply(request, standard));
    if (input == null) {
      throw new Rejection(Refusals.status(Refusal.DENIED), "reshapeInput returns null");
    }
    return input instanceof RegoObject object ? new LazyRoot(object) : LazyObject.detach(input);
  }

  /** A field of that name that the application or the adapter adds takes its place. */
  private @Nullable String usualContextPath() {
    String given = request.contextPath();
    return given == null
            || rules.added().containsKey(RouteInput.NAME)
            || request.extraInput().containsKey(RouteInput.NAME)
        ? null
        : given;
  }

  @Nullable RouteInput route() {
    if (route == null && contextPath != null) {
      route = new RouteInput(captured ? null : request, contextPath);
    }
    return route;
  }

  private List<String> topNames() {
    List<String> own = contextPath == null ? FIELDS : FIELDS_WITH_ROUTE;
    Set<String> extra = request.extraInput().keySet();
    if (extra.isEmpty() && rules.added().isEmpty()) {
      return own;
    }
    List<String> names = new ArrayList<>(own);
    names.addAll(extra);
    names.addAll(rules.added().keySet());
    return names;
  }

  private @Nullable RegoValue topField(String name) {
    try {
      return readTopField(name);
    } catch (InputInterruption e) {
      throw noted(e);
    }
  }

  private @Nullable RegoValue readTopField(String name) {
    return switch (name) {
      case "attributes" -> kind.attributes(this);
      case "parsed_path" -> {
        hasShownPath = true;
        yield path().segments();
      }
      case "parsed_query" -> UrlEncoded.toValue(Objects.requireNonNullElse(request.query(), ""));
      case "parsed_body" -> parsedBody();
      case "truncated_body" -> kind.truncatedBody();
      case "version" -> VERSION;
      case "identity" -> sender.toValue();
      case "source_principal" -> principal();
      default -> {
        RouteInput own = name.equals(RouteInput.NAME) ? route() : null;
        if (own != null) {
          yield own.toValue(path());
        } else if (captured) {
          throw new InputWithheld(name);
        }
        yield convert("the input field " + name, Refusal.DENIED, () -> addedField(name));
      }
    };
  }

  private @Nullable Object addedField(String name) {
    Function<Request, ? extends @Nullable Object> field = rules.added().get(name);
    repeatable &= field == null;
    hasShownPath |= field != null;
    return field == null ? request.extraInput().get(name) : field.apply(request);
  }

  private BodyInput bodyInput() {
    return new BodyInput(request, content, rules.bodies());
  }

  private @Nullable RegoValue parsedBody() {
    return content instanceof Content.Message given
        ? Objects.requireNonNullElse(
            convert("the message", Refusal.MALFORMED, given.message()), RegoNull.NULL)
        : kind.parsedBody(bodyInput());
  }

  byte[] body() {
    return noting(bodyInput()::bytes);
  }

  @Nullable RegoValue bodyText() {
    hasShownBody = true;
    return noting(bodyInput()::text);
  }

  private <T extends @Nullable Object> T noting(Supplier<T> read) {
    try {
      return read.get();
    } catch (InputInterruption e) {
      throw noted(e);
    }
  }

  private InputInterruption noted(InputInterruption e) {
    interruption = e;
    return e;
  }

  /** Runs code of the application or the adapter, whose failure must not look like undefined. */
  private @Nullable RegoValue convert(
      String source, Refusal onFailure, Supplier<? extends @Nullable Object> function) {
    // One from before this call may stem from a probe by the engine, which needs nothing.
    InputInterruption earlier = interruption;
    interruption = null;
    RegoValue value = null;
    try {
      Object result = function.get();
      value = result == null ? null : rules.mapping().view(result, rules.bodies().maxDepth());
    } catch (EvaluationException e) {
      throw e;
    } catch (RuntimeException e) {
      if (interruption == null) {
        throw new Rejection(Refusals.status(onFailure), source + " fails: " + e);
      }
    }
    if (interruption != null) {
      throw interruption;
    }
    interruption = earlier;
    return value;
  }
}
