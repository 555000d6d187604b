package dev.regate.servlet;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.regate.testkit.RawRequest;
import jakarta.servlet.ServletContainerInitializer;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.ServletException;
import jakarta.websocket.DeploymentException;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.HandshakeResponse;
import jakarta.websocket.Session;
import jakarta.websocket.server.HandshakeRequest;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.WebSocket;
import java.net.http.WebSocketHandshakeException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import org.apache.tomcat.websocket.server.WsSci;
import org.eclipse.jetty.ee10.websocket.jakarta.server.config.JakartaWebSocketServletContainerInitializer;
import org.eclipse.jetty.ee10.websocket.server.config.JettyWebSocketServletContainerInitializer;
import org.eclipse.jetty.ee10.websocket.servlet.WebSocketUpgradeFilter;
import org.eclipse.jetty.http.MetaData;
import org.eclipse.jetty.http2.hpack.HpackDecoder;
import org.junit.jupiter.api.Test;

/** Requests that a container might serve ahead of its filters. */
class UpgradeTest extends ContainerFixture {
  private static final String RULE = "allow if input.parsed_path == [\"ws\", \"open\"]";

  private final List<String> users = new CopyOnWriteArrayList<>();

  public static class Silent extends Endpoint {
    @Override
    public void onOpen(Session session, EndpointConfig config) {}
  }

  public static class GuardAppender implements ServletContextListener {
    @Override
    public void contextInitialized(ServletContextEvent event) {
      event
          .getServletContext()
          .addFilter("regate", new RegateFilter(policy(RULE).build()))
          .addMappingForUrlPatterns(null, true, "/*");
    }
  }

  private class UserRecorder extends ServerEndpointConfig.Configurator {
    @Override
    public void modifyHandshake(
        ServerEndpointConfig config, HandshakeRequest request, HandshakeResponse response) {
      users.addAll(request.getHeaders().getOrDefault("x-user", List.of()));
    }
  }

  private WebApp withEndpoint(WebApp app) {
    ServletContainerInitializer support =
        switch (container) {
          case TOMCAT -> new WsSci();
          case JETTY -> new JakartaWebSocketServletContainerInitializer();
          case UNDERTOW -> (classes, context) -> {};
        };
    return app.servlet("/", (in, out) -> out.setStatus(204))
        .initializer(support)
        .initializer(
            (classes, context) -> {
              try {
                ((ServerContainer) context.getAttribute(ServerContainer.class.getName()))
                    .addEndpoint(
                        ServerEndpointConfig.Builder.create(Silent.class, "/ws/{room}")
                            .configurator(new UserRecorder())
                            .build());
              } catch (DeploymentException e) {
                throw new ServletException(e);
              }
            });
  }

  private static int handshake(int port, String path) throws InterruptedException {
    try {
      HttpClient.newHttpClient()
          .newWebSocketBuilder()
          .header("x-user", "eve")
          .buildAsync(URI.create("ws://127.0.0.1:" + port + path), new WebSocket.Listener() {})
          .get()
          .abort();
      return 101;
    } catch (ExecutionException e) {
      return ((WebSocketHandshakeException) e.getCause()).getResponse().statusCode();
    }
  }

  private static void assertGuarded(int port) throws InterruptedException {
    assertThat(handshake(port, "/ws/open")).isEqualTo(101);
    assertThat(handshake(port, "/ws/closed")).isEqualTo(403);
  }

  private static String declared(String name, Class<?> filter, String parameters) {
    return "<filter><filter-name>%s</filter-name><filter-class>%s</filter-class>%s</filter>"
            .formatted(name, filter.getName(), parameters)
        + "<filter-mapping><filter-name>%s</filter-name><url-pattern>/*</url-pattern></filter-mapping>"
            .formatted(name);
  }

  @Test
  void webSocket_filterInCode_meetsThePolicy() throws Exception {
    assertGuarded(start(withEndpoint(guardedBy(RULE))));
  }

  @Test
  void webSocket_twoFilters_meetsBothPolicies() throws Exception {
    assertGuarded(
        start(withEndpoint(guardedBy("allow := true").filter(filter(policy(RULE).build())))));
  }

  @Test
  void webSocket_filterInWebXml_meetsThePolicy() throws Exception {
    Path policy = Files.writeString(directory.resolve("p.rego"), "package envoy.authz\n" + RULE);
    String parameter =
        "<init-param><param-name>policies</param-name><param-value>%s</param-value></init-param>"
            .formatted(policy);

    assertGuarded(
        start(
            withEndpoint(new WebApp().webXml(declared("regate", RegateFilter.class, parameter)))));
  }

  @Test
  void webSocket_filterAppendedByAListener_meetsThePolicy() throws Exception {
    String listener =
        "<listener><listener-class>%s</listener-class></listener>"
            .formatted(GuardAppender.class.getName());

    assertGuarded(start(withEndpoint(new WebApp().webXml(listener))));
  }

  @Test
  void webSocket_jettysFilterDeclaredFirst_meetsThePolicy() throws Exception {
    assumeTrue(container == Container.JETTY, "Only Jetty has a WebSocketUpgradeFilter");
    String upgrades = declared("upgrades", WebSocketUpgradeFilter.class, "");

    assertGuarded(start(withEndpoint(guardedBy(RULE).webXml(upgrades))));
  }

  @Test
  void startup_jettyMayAddItsFilterLater_stopsUnlessThatIsDeclared() throws Exception {
    assumeTrue(container == Container.JETTY, "Only Jetty has a WebSocketUpgradeFilter");
    var support = new JettyWebSocketServletContainerInitializer();
    Class<?> upgrades = WebSocketUpgradeFilter.class;

    assertThatException()
        .isThrownBy(() -> start(guardedBy(RULE).initializer(support)))
        .withStackTraceContaining("Declare a filter");
    start(guardedBy(RULE).initializer(support).webXml(declared(upgrades.getName(), upgrades, "")));
  }

  @Test
  void webSocket_overHttp2_meetsThePolicy() throws Exception {
    assumeTrue(container == Container.JETTY, "The others have no extended CONNECT");
    int port = start(withEndpoint(guardedBy(RULE)));

    assertThat(extendedConnect(port, "/ws/open")).isEqualTo(200);
    assertThat(extendedConnect(port, "/ws/closed")).isEqualTo(403);
  }

  @Test
  void otherUpgradesAndMethods_thatThePolicyDenies_reachNoServlet() throws Exception {
    int port = start(withEndpoint(guardedBy(RULE)));
    HttpRequest h2c = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/a")).build();

    var upgraded = HttpClient.newHttpClient().send(h2c, HttpResponse.BodyHandlers.discarding());

    assertThat(upgraded.version()).isEqualTo(HttpClient.Version.HTTP_2);
    assertThat(upgraded.statusCode()).isEqualTo(403);
    boolean tomcat = container == Container.TOMCAT;
    assertThat(RawRequest.of("TRACE", "/a").send(port).status()).isEqualTo(tomcat ? 405 : 403);
    assertThat(RawRequest.of("OPTIONS", "/a").send(port).status()).isEqualTo(403);
    RawRequest serverWide = RawRequest.of("OPTIONS", "*");
    assertThat(serverWide.send(port).status())
        .isEqualTo(send(serverWide, withEndpoint(new WebApp())).status())
        .isNotEqualTo(204);
    assertThat(RawRequest.of("CONNECT", "localhost:" + port).send(port).status())
        .isEqualTo(
            switch (container) {
              case TOMCAT -> 501;
              case JETTY -> 403;
              case UNDERTOW -> 500;
            });
  }

  @Test
  void formLogin_thatThePolicyWouldDeny_isAnsweredByTheContainer() throws Exception {
    assumeTrue(container == Container.TOMCAT, "The others would need a login service");
    String login =
        "<login-config><auth-method>FORM</auth-method><form-login-config>"
            + "<form-login-page>/login</form-login-page><form-error-page>/ws/open</form-error-page>"
            + "</form-login-config></login-config>";
    RawRequest attempt =
        RawRequest.post("/j_security_check")
            .header("content-type", "application/x-www-form-urlencoded")
            .body("j_username=ana&j_password=wrong");

    assertThat(send(attempt, withEndpoint(guardedBy(RULE)).webXml(login)).status()).isEqualTo(204);
  }

  @Test
  void webSocket_decisionSetsAHeader_replacesTheClients() throws Exception {
    String rule = "allow := {\"allowed\": true, \"headers\": {\"x-user\": \"ana\"}}";

    handshake(start(withEndpoint(guardedBy(rule))), "/ws/open");

    assertThat(users).containsExactly("ana");
  }

  /** Returns the status of an RFC 8441 handshake, which the JDK's client cannot send. */
  private static int extendedConnect(int port, String path) throws Exception {
    var block = new ByteArrayOutputStream();
    for (String field :
        List.of(
            ":method CONNECT",
            ":protocol websocket",
            ":scheme http",
            ":authority localhost",
            ":path " + path,
            "sec-websocket-version 13")) {
      block.write(0); // A literal name and value follow.
      for (String text : field.split(" ", 2)) {
        block.write(text.length());
        block.writeBytes(text.getBytes(US_ASCII));
      }
    }
    int headers = 1;
    int settings = 4;
    int endHeaders = 4;
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(60_000);
      var out = new DataOutputStream(socket.getOutputStream());
      out.writeBytes("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
      out.write(ByteBuffer.allocate(9).putInt(settings).array());
      out.writeInt(block.size() << 8 | headers);
      out.write(endHeaders);
      out.writeInt(1);
      block.writeTo(out);
      var in = new DataInputStream(socket.getInputStream());
      while (true) {
        int lengthAndType = in.readInt();
        in.skipNBytes(5);
        ByteBuffer payload = ByteBuffer.wrap(in.readNBytes(lengthAndType >>> 8));
        if ((lengthAndType & 0xff) == headers) {
          return ((MetaData.Response) new HpackDecoder(8192, System::nanoTime).decode(payload))
              .getStatus();
        }
      }
    }
  }
}
