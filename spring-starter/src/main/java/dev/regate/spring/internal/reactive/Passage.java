package dev.regate.spring.internal.reactive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Check;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.authz.Verdict;
import dev.regate.servlet.internal.Refusals;
import dev.regate.spring.internal.Verdicts;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * One request's way through authorization. A manager can only say yes or no, so it leaves its
 * verdicts here for the filters on either side to apply.
 */
public final class Passage {
  /** The name of the exchange's attribute that holds its last verdict. */
  public static final String VERDICT = Verdict.class.getName();

  private static final String ATTRIBUTE = Passage.class.getName();

  private static final String ADMITTED = ATTRIBUTE + ".admitted";

  private final List<Verdict> verdicts = new CopyOnWriteArrayList<>();

  private Passage() {}

  static Passage open(ServerWebExchange exchange) {
    var passage = new Passage();
    exchange.getAttributes().put(ATTRIBUTE, passage);
    return passage;
  }

  /** Emits the verdict on a request, whose view is first completed by {@code secure}. */
  public static Mono<Verdict> judge(
      ServerWebExchange exchange, Authorizer authorizer, UnaryOperator<Request> secure) {
    return Mono.deferContextual(
        context -> {
          ServerHttpRequest request = exchange.getRequest();
          Passage passage = exchange.getAttribute(ATTRIBUTE);
          Arrival arrival = context.getOrDefault(Arrival.class, null);
          Request view =
              secure.apply(
                  new ReactiveView(exchange, request, arrival == null ? request : arrival));
          if (passage == null) {
            return evaluate(() -> Verdicts.judgeUnaided(authorizer, view));
          }
          return evaluate(() -> authorizer.check(view))
              .flatMap(
                  check ->
                      check.verdict().map(Mono::just).orElseGet(() -> withBody(check, arrival)))
              .doOnNext(
                  verdict -> {
                    passage.verdicts.add(verdict);
                    exchange.getAttributes().put(VERDICT, verdict);
                  });
        });
  }

  private static Mono<Verdict> withBody(Check check, @Nullable Arrival arrival) {
    if (arrival == null) {
      return evaluate(
          () ->
              check.refuse(
                  Refusal.DENIED,
                  "the policy reads the body, but Regate cannot keep it for the"
                      + " controller, because the server's HttpHandler was built"
                      + " without Regate's HttpHandlerDecoratorFactory bean"));
    }
    return arrival
        .body()
        .forPolicy(check.maxBodyBytes())
        .<Callable<Verdict>>map(body -> () -> check.withBody(body))
        .onErrorResume(
            e ->
                Mono.just(
                    () ->
                        check.refuse(
                            Refusal.MALFORMED, "the body cannot be read: " + e.getMessage())))
        .flatMap(Passage::evaluate);
  }

  /** A policy may wait for http.send, a key or the application's own functions. */
  public static <T> Mono<T> evaluate(Callable<T> evaluation) {
    return Mono.fromCallable(evaluation).subscribeOn(Schedulers.boundedElastic());
  }

  /** Returns the last verdict, if it denies and the request has not been admitted all the same. */
  @Nullable Verdict denial(ServerWebExchange exchange) {
    Verdict last = verdicts.isEmpty() ? null : verdicts.get(verdicts.size() - 1);
    return last == null || last.isAllowed() || exchange.getAttribute(ATTRIBUTE) != this
        ? null
        : last;
  }

  /** Closes the passage of an admitted request, and sends it on with its verdicts applied. */
  static Mono<Void> admit(ServerWebExchange exchange, WebFilterChain chain) {
    return Mono.deferContextual(
        context -> {
          context
              .<Arrival>getOrEmpty(Arrival.class)
              .ifPresent(arrival -> arrival.body().stopKeeping());
          Passage passage = exchange.getRequiredAttribute(ATTRIBUTE);
          exchange.getAttributes().remove(ATTRIBUTE);
          exchange.getAttributes().put(ADMITTED, true);
          ServerWebExchange admitted = exchange;
          for (Verdict verdict : passage.verdicts) {
            if (verdict.isAllowed()) {
              addHeaders(verdict, exchange.getResponse());
              admitted =
                  Verdicts.changesRequest(verdict)
                      ? new ChangedExchange(admitted, verdict)
                      : admitted;
            }
          }
          Verdict last = exchange.getAttribute(VERDICT);
          return chain
              .filter(admitted)
              .contextWrite(last == null ? Context.empty() : Context.of(Verdict.class, last));
        });
  }

  /** Returns whether a subscriber serves a request, which need not have a verdict. */
  public static boolean servesRequest(ContextView subscriber) {
    return subscriber.hasKey(Verdict.class) || subscriber.hasKey(Arrival.class);
  }

  static boolean isAdmitted(ServerWebExchange exchange) {
    return exchange.getAttribute(ADMITTED) != null;
  }

  static void addHeaders(Verdict verdict, ServerHttpResponse response) {
    verdict
        .responseHeaders()
        .forEach((name, lines) -> lines.forEach(line -> response.getHeaders().add(name, line)));
  }

  static Mono<Void> deny(Verdict verdict, ServerWebExchange exchange) {
    ServerHttpResponse response = exchange.getResponse();
    byte[] body = verdict.body().getBytes(UTF_8);
    HttpHeaders headers = response.getHeaders();
    response.setRawStatusCode(verdict.status());
    if (body.length > 0) {
      headers.set(HttpHeaders.CONTENT_TYPE, "text/plain;charset=UTF-8");
    }
    verdict.responseHeaders().forEach((name, lines) -> headers.put(name, new ArrayList<>(lines)));
    if (Refusals.isError(verdict)) {
      return ReactiveErrors.send(verdict.status(), exchange);
    }
    headers.setContentLength(body.length);
    return response.writeWith(Mono.fromSupplier(() -> response.bufferFactory().wrap(body)));
  }
}
