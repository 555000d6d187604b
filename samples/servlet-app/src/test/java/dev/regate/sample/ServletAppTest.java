package dev.regate.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.testkit.RawRequest;
import org.eclipse.jetty.server.Server;
import org.junit.jupiter.api.Test;

class ServletAppTest {
  private static RawRequest add(String key, String name) {
    return RawRequest.post("/people")
        .header("Authorization", "Bearer " + key)
        .header("Content-Type", "application/json")
        .body("{\"name\":\"" + name + "\"}");
  }

  @Test
  void bundledPolicy_addingPeople_isForAdminsAndChecksTheBody() throws Exception {
    Server server = ServletApp.start("--port", "0");
    try {
      int port = server.getURI().getPort();

      assertThat(add("guest-key", "Kim").send(port).status()).isEqualTo(403);
      assertThat(add("admin-key", "Root").send(port).status()).isEqualTo(403);
      assertThat(add("admin-key", "Kim").send(port).body().strip())
          .isEqualTo("[{\"name\":\"Ana\"},{\"name\":\"Kim\"}]");
    } finally {
      server.stop();
    }
  }
}
