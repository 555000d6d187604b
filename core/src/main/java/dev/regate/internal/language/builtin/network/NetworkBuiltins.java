package dev.regate.internal.language.builtin.network;

import dev.regate.ErrorCode;
import dev.regate.YamlVersion;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The built-ins of this package that depend on an engine's settings. */
public final class NetworkBuiltins {
  public static final List<String> NAMES = List.of("http.send", "net.lookup_ip_addr");

  private final AllowedHosts hosts;
  private final boolean reachesAnyHost;
  private final TlsSources tls;
  private final Clock clock;
  private final YamlVersion yaml;
  private @Nullable Clients clients;

  /** Throws {@link IllegalArgumentException} if an allowed host is malformed. */
  public NetworkBuiltins(List<String> allowedHosts, TlsSources tls, Clock clock, YamlVersion yaml) {
    this.hosts = new AllowedHosts(allowedHosts);
    this.reachesAnyHost = !allowedHosts.isEmpty();
    this.tls = tls;
    this.clock = clock;
    this.yaml = yaml;
  }

  /** Makes the built-ins, with their caches. */
  public List<Builtin> all() {
    Clients clients = clients();
    HttpSend http = new HttpSend(new Transport(hosts, clients, yaml), new ResponseCache(clock));
    return List.of(
        Builtin.unary("http.send", (context, a) -> http.send(context, Operands.object(a, 1)))
            .specializedBy(
                constants -> {
                  if (reachesAnyHost) {
                    clients.preload();
                  }
                  return null;
                })
            .with(Builtin.Trait.IMPURE, Builtin.Trait.EXTERNAL),
        Builtin.unary(
                "net.lookup_ip_addr",
                (context, a) -> DnsLookups.resolve(context, hosts, Operands.string(a, 1)))
            .with(Builtin.Trait.IMPURE, Builtin.Trait.EXTERNAL));
  }

  private synchronized Clients clients() {
    if (clients == null) {
      clients = new Clients(tls);
    }
    return clients;
  }

  /** Ends the threads that the built-ins have started. */
  public synchronized void close() {
    if (clients != null) {
      clients.close();
    }
  }

  /**
   * Returns the error for a call that OPA would make and this engine does not. It stops the
   * evaluation, because an undefined call would silence a rule that denies.
   */
  static EvaluationException refusal(String message) {
    return new EvaluationException(ErrorCode.EVAL_BUILTIN, Location.NONE, message);
  }
}
