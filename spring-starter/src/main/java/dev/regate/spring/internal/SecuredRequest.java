package dev.regate.spring.internal;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Caller;
import dev.regate.authz.Request;
import dev.regate.authz.Verdict;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.security.core.Authentication;

/** A request, with what Spring Security knows about it. */
public record SecuredRequest(
    Request view,
    @Nullable Authentication authentication,
    @Nullable Caller caller,
    Map<String, ?> pathVariables)
    implements Request {
  /** Returns what adds Spring Security's knowledge to an adapter's view. */
  public static UnaryOperator<Request> completing(
      @Nullable BeanFactory beans, @Nullable Authentication user, Map<String, ?> pathVariables) {
    return view -> new SecuredRequest(view, user, Callers.in(beans).of(user), pathVariables);
  }

  /** Lets work on another thread tell that it has only part of this request's identity. */
  public static void noteVerified(
      @Nullable BeanFactory beans,
      @Nullable Authentication user,
      Authorizer authorizer,
      Verdict verdict) {
    Callers callers = Callers.in(beans);
    if (callers.isStrict() || authorizer.verifiesJwt() || authorizer.verifiesSpiffe()) {
      callers.noteVerified(user, verdict);
    }
  }

  @Override
  public Map<String, ?> extraInput() {
    return Map.of("path_variables", pathVariables);
  }

  @Override
  public String method() {
    return view.method();
  }

  @Override
  public String path() {
    return view.path();
  }

  @Override
  public @Nullable String contextPath() {
    return view.contextPath();
  }

  @Override
  public @Nullable Request withoutForwardedPrefix() {
    Request received = view.withoutForwardedPrefix();
    return received == null
        ? null
        : new SecuredRequest(received, authentication, caller, pathVariables);
  }

  @Override
  public @Nullable Mapping mapping() {
    return view.mapping();
  }

  @Override
  public @Nullable String query() {
    return view.query();
  }

  @Override
  public String scheme() {
    return view.scheme();
  }

  @Override
  public String host() {
    return view.host();
  }

  @Override
  public String protocol() {
    return view.protocol();
  }

  @Override
  public Collection<String> headerNames() {
    return view.headerNames();
  }

  @Override
  public List<String> headers(String name) {
    return view.headers(name);
  }

  @Override
  public long contentLength() {
    return view.contentLength();
  }

  @Override
  public @Nullable Address source() {
    return view.source();
  }

  @Override
  public @Nullable Address destination() {
    return view.destination();
  }

  @Override
  public @Nullable String peerIp() {
    return view.peerIp();
  }

  @Override
  public List<X509Certificate> peerCertificates() {
    return view.peerCertificates();
  }
}
