package dev.regate.cli.serve;

import dev.regate.cli.common.Address;
import dev.regate.cli.serve.envoy.TlsFiles;
import dev.regate.cli.serve.rest.Access;
import dev.regate.cli.serve.rest.Listeners;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where and how the REST API listens, and who may use it. */
final class ListenOptions {
  private static final List<String> TLS_1_3_SUITES =
      List.of("TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384", "TLS_CHACHA20_POLY1305_SHA256");

  @Option(
      names = {"-a", "--addr"},
      split = ",",
      paramLabel = "ADDRESS",
      description = {
        "Serve the REST API on [host]:port, which may follow http:// or https://, or on"
            + " unix://path. No host means every interface. Default: localhost:8181."
      })
  List<String> addresses = new ArrayList<>();

  @Option(
      names = "--diagnostic-addr",
      split = ",",
      paramLabel = "ADDRESS",
      description = "Also listen on this address, and serve only /health and /metrics there.")
  List<String> diagnostic = new ArrayList<>();

  @Option(
      names = "--unix-socket-perm",
      paramLabel = "OCTAL",
      description =
          "The file permissions of the REST API's Unix sockets. Default: ${DEFAULT-VALUE}.")
  String socketMode = "755";

  @Option(
      names = "--tls-cert-file",
      paramLabel = "FILE",
      description = "A PEM file with the certificate chain for serving the REST API over TLS.")
  @Nullable Path certificate;

  @Option(
      names = "--tls-private-key-file",
      paramLabel = "FILE",
      description = "A PEM file with the private key for --tls-cert-file.")
  @Nullable Path key;

  @Option(
      names = "--tls-ca-cert-file",
      paramLabel = "FILE",
      description =
          "A PEM file with the CA certificates that verify clients, for --authentication=tls.")
  @Nullable Path authorities;

  @Option(
      names = "--authentication",
      paramLabel = "SCHEME",
      description =
          "With tls, each client must present a certificate. With token, the"
              + " authorization policy sees the bearer token. Default: off.")
  String authentication = "off";

  @Option(
      names = "--authorization",
      paramLabel = "SCHEME",
      description =
          "With basic, data.system.authz.allow decides on each request, writes included."
              + " Default: off.")
  String authorization = "off";

  @Option(
      names = "--allow-writes",
      description = "Let whoever reaches the REST API change policies and data.")
  boolean allowWrites;

  @Option(
      names = "--min-tls-version",
      paramLabel = "VERSION",
      description = "1.2 (the default) or 1.3.")
  String minVersion = "1.2";

  @Option(
      names = "--tls-cipher-suites",
      split = ",",
      paramLabel = "NAME",
      description = "Allow only these suites in TLS 1.2.")
  List<String> suites = new ArrayList<>();

  Listeners listeners() {
    Listeners.Tls tls = tls();
    List<Address> api = parse(addresses.isEmpty() ? List.of("localhost:8181") : addresses);
    for (Address address : api) {
      // Only an authorization policy can keep such clients out.
      if (needsCertificates()
          && !access().byPolicy()
          && address instanceof Address.Tcp tcp
          && !tcp.secure()) {
        throw new IllegalArgumentException(
            "--authentication=tls cannot check clients on "
                + address
                + ", which has no TLS. Use an https:// address, or add"
                + " --authorization=basic and a policy that keeps such clients out");
      }
    }
    return new Listeners(api, parse(diagnostic), tls, socketPermissions());
  }

  private List<Address> parse(List<String> texts) {
    return texts.stream()
        .map(text -> Address.parse(text, Set.of("http", "https"), certificate != null))
        .toList();
  }

  Access access() {
    Access.Authentication scheme =
        switch (authentication) {
          case "off" -> Access.Authentication.OFF;
          case "token" -> Access.Authentication.TOKEN;
          case "tls" -> Access.Authentication.TLS;
          default ->
              throw new IllegalArgumentException(
                  "--authentication must be off, token or tls, but is " + authentication);
        };
    boolean byPolicy = authorization.equals("basic");
    if (!byPolicy && !authorization.equals("off")) {
      throw new IllegalArgumentException(
          "--authorization must be off or basic, but is " + authorization);
    } else if (!byPolicy && scheme == Access.Authentication.TOKEN) {
      throw new IllegalArgumentException(
          "--authentication=token needs --authorization=basic: only a policy can check a token");
    }
    return new Access(scheme, byPolicy, byPolicy || allowWrites);
  }

  private boolean needsCertificates() {
    return access().authentication() == Access.Authentication.TLS;
  }

  private Listeners.@Nullable Tls tls() {
    if (needsCertificates() != (authorities != null)) {
      throw new IllegalArgumentException(
          "--authentication=tls and --tls-ca-cert-file need each other:"
              + " give both to check client certificates, or neither");
    } else if (certificate == null && key == null && authorities == null) {
      return null;
    } else if (certificate == null || key == null) {
      throw new IllegalArgumentException("TLS needs --tls-cert-file and --tls-private-key-file");
    }
    SSLContext context = new TlsFiles(certificate, key, authorities).sslContext();
    return new Listeners.Tls(context, needsCertificates(), protocols(), cipherSuites(context));
  }

  private List<String> protocols() {
    return switch (minVersion) {
      case "1.2" -> List.of("TLSv1.3", "TLSv1.2");
      case "1.3" -> List.of("TLSv1.3");
      default ->
          throw new IllegalArgumentException(
              "--min-tls-version must be 1.2 or 1.3, but is " + minVersion);
    };
  }

  private List<String> cipherSuites(SSLContext context) {
    List<String> known = List.of(context.createSSLEngine().getSupportedCipherSuites());
    for (String suite : suites) {
      if (!known.contains(suite)) {
        throw new IllegalArgumentException("--tls-cipher-suites: this JVM has no suite " + suite);
      }
    }
    return suites.isEmpty()
        ? List.of()
        : Stream.concat(TLS_1_3_SUITES.stream(), suites.stream()).toList();
  }

  private Set<PosixFilePermission> socketPermissions() {
    if (!socketMode.matches("(0o?)?[0-7]{3}")) {
      throw new IllegalArgumentException(
          "--unix-socket-perm must be a mode such as 660, but is " + socketMode);
    }
    Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
    int mode = Integer.parseInt(socketMode.replace("o", ""), 8);
    int bit = 1 << 8;
    for (PosixFilePermission permission : PosixFilePermission.values()) {
      if ((mode & bit) != 0) {
        permissions.add(permission);
      }
      bit >>= 1;
    }
    return permissions;
  }
}
