package dev.regate.internal.enforcement.pipeline;

import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.Instructions;
import dev.regate.internal.enforcement.http.Refusals;
import dev.regate.internal.enforcement.http.Rejection;
import dev.regate.internal.enforcement.http.RequestPath;
import dev.regate.internal.enforcement.identity.spiffe.Peer;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.spi.ProxiedRequest;
import org.jspecify.annotations.Nullable;

/** A request that a proxy describes, treated as OPA-Envoy treats it. */
record ProxiedKind(ProxiedRequest described) implements RequestKind {
  @Override
  public Sender identify(Request request, Senders senders) {
    return senders.of(request, this);
  }

  @Override
  public Peer peer(Request request) {
    return Peer.relaying(
        described.principal(),
        described.certificate(),
        request.peerIp(),
        request.peerCertificates());
  }

  @Override
  public RequestPath checkedPath(Request request, InputRules rules) {
    ProxiedRequest.Fault fault = described.fault();
    if (fault != null) {
      throw new Rejection(Refusals.status(fault.refusal()), fault.cause());
    }
    return request.path().isEmpty()
        ? RequestPath.none()
        : DirectKind.INBOUND.checkedPath(request, rules);
  }

  @Override
  public @Nullable RegoValue principal(Sender sender) {
    return described.principal().isEmpty() ? null : RegoString.of(described.principal());
  }

  @Override
  public @Nullable RegoValue attributes(RequestInput input) {
    return (RegoValue) described.attributes(new CheckedParts(input));
  }

  @Override
  public @Nullable RegoValue parsedBody(BodyInput body) {
    if (!described.parsesBody()) {
      return null;
    } else if (described.isTruncated()) {
      return body.bodies().parseTruncated();
    }
    ProxiedRequest.BodyFormat format = described.bodyFormat();
    return format == null ? body.parsed() : parse(format, body.bytes());
  }

  private static RegoValue parse(ProxiedRequest.BodyFormat format, byte[] body) {
    String unsupported = format.unsupported(body);
    if (unsupported != null) {
      throw new Rejection(Refusals.status(Refusal.UNSUPPORTED), unsupported);
    }
    try {
      return (RegoValue) format.parse(body);
    } catch (IllegalArgumentException e) {
      throw Rejection.malformed(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public @Nullable RegoValue truncatedBody() {
    return described.parsesBody() ? RegoBoolean.of(described.isTruncated()) : null;
  }

  @Override
  public Kept keep(Request request) {
    return new Kept(request, described.estimatedBytes());
  }

  /** In OPA-Envoy's dry run, a decision that allows still changes the request. */
  @Override
  public Instructions enforce(
      Instructions asked, boolean dryRun, Request request, Senders senders) {
    return dryRun && !asked.allowed() ? Instructions.ALLOW : asked;
  }
}
