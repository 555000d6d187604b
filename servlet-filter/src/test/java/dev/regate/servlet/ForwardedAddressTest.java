package dev.regate.servlet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.regate.testkit.RawRequest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.apache.catalina.filters.RemoteIpFilter;
import org.junit.jupiter.api.Test;

/** A proxy is trusted by the address of its socket, whatever the container makes of headers. */
class ForwardedAddressTest extends ContainerFixture {
  private static final String SOCKET = "127.0.0.1";
  private static final String PROXY = "127.0.0.6";
  private static final String CERTIFICATE = "X-Forwarded-Client-Cert";
  private static final String ADMIN = "URI=spiffe://example.org/admin";
  private static final List<String> SPELLINGS =
      List.of(
          PROXY,
          "127.0.0.6:80",
          "127.0.0.\\6",
          "127.000.000.006",
          "::ffff:7f00:6",
          "::FFFF:127.0.0.6",
          "[::ffff:7f00:6]",
          "[::ffff:7f00:6]:80",
          "0:0:0:0:0:ffff:7f00:0006",
          "::1",
          "[::1]:80",
          "0000:0:0:0:0:0:0:1");

  private WebApp trusting(String proxies, WebApp app) {
    var authorizer =
        policy("allow if input.source_principal")
            .settings(Map.of("spiffe.trusted-proxies", proxies));
    return app.filter(filter(authorizer.build())).servlet("/*", (in, out) -> {});
  }

  private static int status(int port, String header, String value) throws IOException {
    return RawRequest.get("/").header(CERTIFICATE, ADMIN).header(header, value).send(port).status();
  }

  @Test
  void proxysAddress_forgedInAnySpelling_isNoIdentity() throws Exception {
    int port = start(trusting(PROXY + ",::1", new WebApp().behindProxy()));

    for (String address : SPELLINGS) {
      assertThat(status(port, "X-Forwarded-For", address)).as(address).isIn(400, 403);
      assertThat(status(port, "Forwarded", "for=\"" + address + "\"")).as(address).isIn(400, 403);
    }
    assertThat(status(port, "X-Forwarded-For", "::ffff:7f00:6")).isEqualTo(403);
  }

  @Test
  void proxysAddress_forgedInAHeaderOfTheOperatorsChoice_isNoIdentity() throws Exception {
    int port = start(trusting(PROXY, new WebApp().behindProxy("X-Client")));

    assertThat(status(port, "X-Client", PROXY)).isEqualTo(403);
  }

  @Test
  void trustedProxy_whoseClientTheContainerReports_isStillBelieved() throws Exception {
    int port = start(trusting(SOCKET, new WebApp().behindProxy()));

    assertThat(status(port, "X-Forwarded-For", "192.0.2.1")).isEqualTo(200);
    assertThat(status(port, "X-Forwarded-For", SOCKET)).isEqualTo(200);
  }

  @Test
  void remoteIpFilter_aheadOfThePolicy_neitherForgesNorHidesTheProxy() throws Exception {
    assumeTrue(container == Container.TOMCAT, "RemoteIpFilter is part of Tomcat");
    int forged = start(trusting(PROXY, new WebApp().filter(new RemoteIpFilter())));
    int real = start(trusting(SOCKET, new WebApp().filter(new RemoteIpFilter())));

    assertThat(status(forged, "X-Forwarded-For", PROXY)).isEqualTo(403);
    assertThat(status(real, "X-Forwarded-For", "192.0.2.1")).isEqualTo(200);
  }

  @Test
  void overHttp2_onlyTheSocketCounts() throws Exception {
    assertThat(overHttp2(start(trusting(PROXY, new WebApp().behindProxy())))).isEqualTo(403);
    assertThat(overHttp2(start(trusting(SOCKET, new WebApp().behindProxy())))).isEqualTo(200);
  }

  private static int overHttp2(int port) throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://" + SOCKET + ":" + port + "/"))
            .header(CERTIFICATE, ADMIN)
            .header("X-Forwarded-For", "::ffff:7f00:6")
            .build();
    // The first request only upgrades the connection.
    client.send(request, HttpResponse.BodyHandlers.discarding());
    var response = client.send(request, HttpResponse.BodyHandlers.discarding());
    assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
    return response.statusCode();
  }
}
