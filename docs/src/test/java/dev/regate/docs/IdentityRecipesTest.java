package dev.regate.docs;

import static dev.regate.testkit.IssuerServer.key;
import static dev.regate.testkit.IssuerServer.token;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.PolicyEngine;
import dev.regate.authz.Authorizer;
import dev.regate.servlet.RegateFilter;
import dev.regate.testkit.IssuerServer;
import dev.regate.testkit.RawRequest;
import dev.regate.testkit.TrustDomain;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Guards Jetty with the settings and the rule of each recipe. Only the issuer's host and the folder
 * of files are replaced, by a server on loopback and a temporary folder.
 */
class IdentityRecipesTest {
  private static final String JWT = "'typ':'JWT','kid':'k'";
  private static final String SIGNING_KEY = key("'kid':'k','use':'sig','alg':'RS256'");
  private static final TrustDomain DOMAIN = TrustDomain.create("example.org");

  @TempDir Path folder;

  @AutoClose("stop")
  private final Server server = new Server();

  @AutoClose private IssuerServer issuer = IssuerServer.start();
  @AutoClose private PolicyEngine engine;
  @AutoClose private Authorizer authorizer;
  private int port;
  private int tlsPort;

  IdentityRecipesTest() throws IOException {}

  @Test
  void keycloak() throws Exception {
    String iss =
        discoverable(
            "/realms/acme",
            "/realms/acme",
            SIGNING_KEY + "," + key("'kid':'e','use':'enc','alg':'RSA-OAEP'"));
    follow("Keycloak");
    String access =
        iss
            + "'aud':['shop','account'],'sub':'f3c1','typ':'Bearer','azp':'web','scope':'openid',"
            + "'realm_access':{'roles':['offline_access','reader']}";

    assertThat(status(JWT, access)).isEqualTo(200);
    assertThat(status(JWT, access.replace("'Bearer'", "'ID'"))).isEqualTo(403);
    assertThat(status(JWT, access.replace("['shop','account']", "'account'"))).isEqualTo(401);
  }

  @Test
  void entraId() throws Exception {
    String template = issuer.url() + "/{tenantid}/v2.0";
    discoverable(
        "/common/v2.0",
        "/{tenantid}/v2.0",
        key("'kid':'k','use':'sig','x5t':'k','issuer':'" + template + "'"));
    follow("Entra ID");
    String access =
        "'iss':'"
            + template
            + "','tid':'{tenantid}','aud':'00001111-aaaa-2222-bbbb-3333cccc4444',"
            + "'ver':'2.0','sub':'HKZp','azpacr':'0','scp':'User.Read Orders.Read'";
    String listed = access.replace("{tenantid}", "bbbbcccc-1111-dddd-2222-eeee3333ffff");

    assertThat(status(JWT, listed)).isEqualTo(200);
    assertThat(status(JWT, listed.replace("Orders.Read", "Orders.ReadBasic"))).isEqualTo(403);
    assertThat(status(JWT, listed.replace("bbbbcccc", "99999999"))).isEqualTo(401);
  }

  @Test
  void cognito() throws Exception {
    String iss = discoverable("/eu-west-1_Example", "/eu-west-1_Example", SIGNING_KEY);
    follow("Cognito");
    String user = iss + "'sub':'aaaa','cognito:groups':['readers'],";
    String access = user + "'token_use':'access','client_id':'1example23456789','version':2";

    assertThat(status("'kid':'k'", access)).isEqualTo(200);
    assertThat(status("'kid':'k'", access.replace("1example", "2other"))).isEqualTo(401);
    assertThat(status("'kid':'k'", user + "'token_use':'id','aud':'1example23456789'"))
        .isEqualTo(401);
  }

  @Test
  void auth0() throws Exception {
    String iss = discoverable("", "/", SIGNING_KEY);
    follow("Auth0");
    String access =
        iss
            + "'sub':'auth0|123456','aud':['https://shop.example.org/api','https://acme.eu.auth0.com/userinfo'],"
            + "'azp':'client','scope':'openid','permissions':['read:orders']";

    assertThat(status(JWT, access)).isEqualTo(200);
    assertThat(status("'typ':'at+jwt','kid':'k'", access)).isEqualTo(200);
    assertThat(status(JWT, access.replace("read:", "write:"))).isEqualTo(403);
    assertThat(status(JWT, iss + "'sub':'auth0|123456','aud':'client'")).isEqualTo(401);
  }

  @Test
  void okta() throws Exception {
    String iss = discoverable("/oauth2/default", "/oauth2/default", SIGNING_KEY);
    follow("Okta");
    String header = "'kid':'k','typ':'application/okta-internal-at+jwt'";
    String access =
        iss
            + "'ver':1,'jti':'AT.0m','aud':'api://default','cid':'0oa','uid':'00u','scp':['orders.read']";

    assertThat(status(header, access)).isEqualTo(200);
    assertThat(status(header, access.replace("orders.read", "openid"))).isEqualTo(403);
    assertThat(status(JWT, access)).isEqualTo(401);
  }

  @Test
  void kubernetes() throws Exception {
    TrustDomain cluster = TrustDomain.create("cluster.test");
    issuer.close();
    issuer = IssuerServer.start(cluster.issue("/api").sslContext());
    issuer.publish("/openid/v1/jwks", "{'keys':[" + SIGNING_KEY + "]}");
    issuer.demand("own.service.account");
    Files.move(cluster.writeBundle(folder), folder.resolve("ca.crt"));
    Files.writeString(folder.resolve("token"), "own.service.account");
    follow("Kubernetes");
    String projected =
        "'iss':'"
            + issuer.url()
            + "','aud':['shop'],'sub':'system:serviceaccount:store:checkout',"
            + "'kubernetes.io':{'namespace':'store','serviceaccount':{'name':'checkout','uid':'e6a8'}}";

    assertThat(status("'kid':'k'", projected)).isEqualTo(200);
    assertThat(status("'kid':'k'", projected.replace("store", "lab"))).isEqualTo(403);
    assertThat(status("'kid':'k'", projected.replace("shop", issuer.url()))).isEqualTo(401);
  }

  @Test
  void spire() throws Exception {
    String bundle =
        "{'keys':[%s,%s],'spiffe_sequence':1,'spiffe_refresh_hint':300}"
            .formatted(DOMAIN.bundleEntry(), key("'use':'jwt-svid','kid':'k'"));
    Files.writeString(folder.resolve("bundle.json"), bundle.replace('\'', '"'));
    follow("SPIRE");
    String id = "spiffe://example.org/ns/store/sa/checkout";

    assertThat(statusWithSvid(id)).isEqualTo(200);
    assertThat(statusWithSvid(id.replace("store", "lab"))).isEqualTo(403);
    assertThat(status(JWT, "'aud':['shop'],'sub':'" + id + "'")).isEqualTo(200);
    assertThat(status(JWT, "'aud':['billing'],'sub':'" + id + "'")).isEqualTo(401);
  }

  @Test
  void istio() throws Exception {
    follow("Istio");
    String element =
        "By=spiffe://cluster.local/ns/store/sa/shop;Hash="
            + "4f".repeat(32)
            + ";Subject=\"\";URI=spiffe://cluster.local/ns/store/sa/checkout";
    String appended = element + "," + element.replace("checkout", "other");

    assertThat(answerFrom("127.0.0.6", element)).startsWith("HTTP/1.1 200");
    assertThat(answerFrom("127.0.0.6", appended)).startsWith("HTTP/1.1 403");
    assertThat(answerFrom("127.0.0.1", element)).startsWith("HTTP/1.1 403");
  }

  /** Publishes metadata and keys, and returns the claim {@code iss} with a comma after it. */
  private String discoverable(String path, String issuerPath, String keys) {
    String name = issuer.url() + issuerPath;
    issuer.publish(
        path + "/.well-known/openid-configuration",
        "{'issuer':'%s','jwks_uri':'%s/keys'}".formatted(name, issuer.url()));
    issuer.publish("/keys", "{'keys':[" + keys + "]}");
    return "'iss':'" + name + "',";
  }

  private void follow(String product) throws Exception {
    String recipe =
        Manual.read(Path.of("guides/identity-recipes.md")).split("\n## " + product + "\n", 2)[1];
    var properties = new Properties();
    properties.load(new StringReader(block(recipe, "properties")));
    Map<String, String> settings = new HashMap<>();
    for (String name : properties.stringPropertyNames()) {
      settings.put(name.substring("regate.".length()), local(name, properties.getProperty(name)));
    }
    engine =
        PolicyEngine.builder()
            .module("recipe.rego", "package envoy.authz\n" + block(recipe, "rego"))
            .build();
    authorizer = Authorizer.builder(engine).settings(settings).build();
    serve();
  }

  private static String block(String recipe, String language) {
    return recipe.split("```" + language + "\n", 2)[1].split("```", 2)[0];
  }

  private String local(String name, String value) {
    if (name.endsWith(".issuer") || name.endsWith(".jwks-url")) {
      return issuer.url() + value.replaceFirst("^\\w+://[^/]+", "");
    }
    return name.endsWith("-file") || name.contains(".bundle")
        ? folder.resolve(Path.of(value).getFileName()).toString()
        : value;
  }

  private void serve() throws Exception {
    var tls = new SslContextFactory.Server();
    tls.setSslContext(DOMAIN.issue("/shop").sslContext(DOMAIN));
    tls.setNeedClientAuth(true);
    var plain = new ServerConnector(server, 1, 1);
    var secure = new ServerConnector(server, 1, 1, tls);
    plain.setHost("127.0.0.1");
    secure.setHost("127.0.0.1");
    server.addConnector(plain);
    server.addConnector(secure);
    var context = new ServletContextHandler();
    context.addFilter(new RegateFilter(authorizer), "/*", EnumSet.of(DispatcherType.REQUEST));
    context.addServlet(new Empty(), "/*");
    server.setHandler(context);
    server.start();
    port = plain.getLocalPort();
    tlsPort = secure.getLocalPort();
  }

  private int status(String header, String claims) throws Exception {
    return RawRequest.get("/")
        .header("Authorization", "Bearer " + token(header, claims))
        .send(port)
        .status();
  }

  /** With an upstream authority, SPIRE signs with an intermediate. */
  private int statusWithSvid(String id) throws Exception {
    return RawRequest.get("/")
        .send(tlsPort, DOMAIN.intermediate().issue(id).sslContext(DOMAIN))
        .status();
  }

  private String answerFrom(String address, String forwarded) throws IOException {
    try (var socket = new Socket("127.0.0.1", port, InetAddress.getByName(address), 0)) {
      String request =
          "GET / HTTP/1.1\r\nHost: shop\r\nConnection: close\r\nx-forwarded-client-cert: "
              + forwarded
              + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(US_ASCII));
      return new String(socket.getInputStream().readAllBytes(), US_ASCII);
    }
  }

  private static final class Empty extends HttpServlet {
    private static final long serialVersionUID = 1;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) {}
  }
}
