package dev.regate.internal.enforcement.identity;

import static dev.regate.internal.enforcement.identity.Signer.ISSUER;
import static dev.regate.internal.enforcement.identity.Signer.RSA;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.identity.JwtIssuer;
import dev.regate.identity.SpiffeTrust;
import dev.regate.internal.enforcement.identity.spiffe.Peer;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest extends Fixture {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";

  private static Map<String, String> settings(String text) {
    return Stream.of(text.strip().split("\\s+"))
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, last) -> last));
  }

  private void startFrom(String text) {
    start(IdentityText.issuers(settings(text)), IdentityText.spiffe(settings(text)));
  }

  @Test
  void text_forSeveralIssuersAndSpiffe_configuresEach() throws Exception {
    Credential root = Credential.root();
    startFrom(
        """
        decision=other
        jwt.issuer=%s jwt.audience=till,shop jwt.secret=%s jwt.algorithms=HS256 jwt.clock-skew=0s
        jwt.staff.issuer=staff jwt.staff.audience=shop jwt.staff.key-file=%s jwt.staff.cookie=s
        jwt.staff.header=X-Staff jwt.staff.refresh-interval=PT1M jwt.staff.max-staleness=2d
        spiffe.bundle.a.example=%s spiffe.path-templates=/x/{x},/{role}
        spiffe.trusted-proxies=10.0.0.0/8,::1 spiffe.workload-id=spiffe://a.example/shop
        """
            .formatted(ISSUER, SECRET, write("staff", RSA.jwk()), write("a", root.pem())));
    String token = Signer.hmac(SECRET.getBytes(StandardCharsets.UTF_8)).token();
    assertThat(bearer(token).jwt()).isNotNull();
    assertThat(request("cookie", "s=" + RSA.token(Signer.claims("staff"))).jwt()).isNotNull();
    assertThat(request("x-staff", RSA.token(Signer.claims("staff"))).jwt()).isNotNull();
    assertThat(peer(root.leaf("spiffe://a.example/web")).spiffe().get("role").asString())
        .isEqualTo("web");
    assertThat(authenticator.workload().principal()).isEqualTo("spiffe://a.example/shop");
    advance(86_400);
    assertRefused(token, "expired");
  }

  @Test
  void text_withNoIdentitySetting_verifiesNothing() throws Exception {
    startFrom("decision=other");
    assertThat(bearer("anything")).isSameAs(Identity.NONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          jwt.audience=                                | audience is required
          jwt.b.issuer=b                               | jwt.b.audience is required
          jwt.secrte=x                                 | jwt.secrte: there is no such setting
          jwt.secret=short                             | at least 32 bytes
          jwt.algorithms=none                          | jwt.algorithms: algorithms must be
          jwt.clock-skew=60                            | jwt.clock-skew: the value must be a duration
          jwt.clock-skew=2h                            | clockSkew must be from
          jwt.cooldown=0s                              | cooldown must be from
          jwt.max-staleness=1m                         | must exceed refreshInterval
          jwt.allow-plain-http=yes                     | must be true or false
          jwt.cookie=a;b                               | not the name of a cookie
          jwt.jwks-url=http://127.0.0.1.example/keys   | without TLS
          jwt.jwks-url=file:/keys                      | not an https URL
          jwt.jwks-url=https://key_server/keys         | without an underscore
          jwt.issuer=shop                              | not an https URL
          jwt.jwks-url=https://localhost jwt.keys=x    | already has a source of keys
          jwt.issuer=https://a.example/{tenantid}/v2.0 | needs the list of allowed tenants
          jwt.tenants=contoso.example                  | given by its GUID
          jwt.tenants=aaaabbbb-0000-cccc-1111-dddd2222eeee | jwt.issuer must contain the placeholder {tenantid}
          jwt.types=                                   | a type is required
          jwt.audience-claim=                          | must not be blank
          jwt.on-invalid=allow                         | must be refuse or anonymous
          jwt.key-file=a jwt.ca-file=b                 | only for keys that are fetched
          spiffe.bundle.Example.org=a                  | not the name of a trust domain
          spiffe.jwt-audience=                         | audience is required
          spiffe.jwt-audience=shop                     | need a bundle
          spiffe.bundle.a=a spiffe.jwt-header=x        | no audience
          spiffe.clock-skew=1s                         | SPIFFE needs a bundle
          spiffe.trusted-proxies=proxy.example         | not an IP address
          spiffe.trusted-proxies=0.0.0.0/0             | narrower than /0
          spiffe.trusted-proxies=10.0.0.0/33           | not an IP address
          spiffe.path-templates=/a/{id}                | already is a field id
          spiffe.path-templates=/{a}/{a}               | already is a field a
          spiffe.path-templates=/a-{b}                 | neither a segment nor
          spiffe.path-templates=a/{b}                  | must start with
          spiffe.workload-id=spiffe://a                | not a workload's SPIFFE ID
          spiffe.workload-api=/agent.sock              | must start with unix:
          """)
  void text_withAMistake_isRejectedWithItsCause(String mistake, String message) {
    Map<String, String> all = settings("jwt.issuer=" + ISSUER + " jwt.audience=shop " + mistake);
    assertThatThrownBy(
            () -> {
              IdentityText.issuers(all);
              IdentityText.spiffe(all);
            })
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void fetchFiles_unusable_stopTheStartWithoutShowingTheToken() throws Exception {
    String issuer = "jwt.issuer=https://127.0.0.1 jwt.audience=shop ";
    String token = issuer + "jwt.bearer-token-file=" + write("token", "top\nsecret");
    String authority = issuer + "jwt.ca-file=" + write("ca.crt", "no certificate");

    assertThatThrownBy(() -> startFrom(token))
        .hasMessageContaining("one token")
        .hasMessageNotContaining("secret");
    assertThatThrownBy(() -> startFrom(authority)).hasMessageContaining("ca.crt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"spiffe.bundle-map=", "spiffe.bundle.a.example="})
  void bundleMap_thatLosesADomain_withdrawsIt(String setting) throws Exception {
    Credential root = Credential.root();
    String map = "{\"trust_domains\": {\"%s\": " + Signer.keySet(root.entry("x509-svid")) + "}}";
    startFrom(setting + write("map", map.formatted("a.example")));
    Identity stream = peer(root.leaf("spiffe://a.example/web"));
    assertThat(stream.principal()).isNotNull();

    write("map", map.formatted("b.example"));
    tickAfter(10);

    assertThat(stream.isValid()).isFalse();
    assertThat(peer(root.leaf("spiffe://a.example/web")).outage()).isNull();
  }

  @Test
  void binding_ofATokenThatAFrameworkHasVerified_isChecked() {
    startFrom("jwt.issuer=a jwt.audience=shop jwt.verify-binding=true jwt.secret=" + SECRET);
    var claims = KeyText.object("{\"iss\": \"a\", \"cnf\": {\"x5t#S256\": \"another\"}}");
    var peer = new Peer(name -> List.of(), null, List.of(Credential.root().leaf()), false);

    assertThatThrownBy(() -> authenticator.checkBinding(claims, peer))
        .hasMessageContaining("bound");
  }

  @Test
  void key_skipped_isLoggedWithItsReason() throws Exception {
    String keys =
        Signer.keySet(
            RSA.jwk(),
            Signer.ec("a").jwk("use", "enc"),
            "{\"key_ops\": [\"encrypt\"]," + Signer.ec("b").jwk().substring(1));
    PrintStream original = System.err;
    var log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
    try {
      JwtIssuer.builder(ISSUER, "shop").keys(keys);
    } finally {
      System.setErr(original);
    }

    assertThat(log.toString(StandardCharsets.UTF_8))
        .containsSubsequence("\"a\" is skipped", "enc", "\"b\" is skipped", "key_ops");
  }

  @Test
  void issuer_givenTwice_failsWithoutShowingItsSecret() {
    JwtIssuer.Builder issuer =
        JwtIssuer.builder(ISSUER, "shop").secret(SECRET.getBytes(StandardCharsets.UTF_8));
    assertThat(issuer.build()).hasToString("JwtIssuer[" + ISSUER + "]");
    assertThatThrownBy(() -> start(issuer, issuer)).hasMessageContaining("configured twice");
  }

  @ParameterizedTest
  @CsvSource({
    "io.spiffe., io.spiffe:java-spiffe-core",
    "io.spiffe.workloadapi.internal.GrpcManaged, io.spiffe:grpc-netty-linux"
  })
  void workloadApi_withoutItsLibrary_namesTheArtifact(String hidden, String artifact)
      throws Exception {
    URL[] ours = {location(Authenticator.class), location(SettingsTest.class)};
    try (URLClassLoader loader =
        new URLClassLoader(ours, getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith(hidden)) {
              throw new ClassNotFoundException(name);
            } else if (!name.startsWith("dev.regate.")) {
              return super.loadClass(name, resolve);
            }
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
          }
        }) {
      Runnable startup =
          loader
              .loadClass(Startup.class.getName())
              .asSubclass(Runnable.class)
              .getConstructor(Path.class)
              .newInstance(folder.resolve("absent"));
      assertThatThrownBy(startup::run)
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("add " + artifact);
    }
  }

  private static URL location(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  /** Runs in a class loader that lacks the library. */
  public record Startup(Path socket) implements Runnable {
    @Override
    public void run() {
      SpiffeTrust trust = SpiffeTrust.builder().workloadApi("unix://" + socket).build();
      Authenticator.start(List.of(), trust, Clock.systemUTC(), null).close();
    }
  }
}
