package dev.regate.benchmarks;

import com.google.rpc.Code;
import io.envoyproxy.envoy.service.auth.v3.AttributeContext;
import io.envoyproxy.envoy.service.auth.v3.AuthorizationGrpc;
import io.envoyproxy.envoy.service.auth.v3.CheckRequest;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Sends Envoy's {@code Check} to {@code regate serve} and to OPA-Envoy, each its own process. */
final class EnvoyReport {
  private static final String LOOPBACK = "127.0.0.1";
  private static final String PLUGIN = "--set=plugins.envoy_ext_authz_grpc.";

  /** Two new JVMs, the client and the server, compile gRPC on the cores that also run it. */
  private static final int WARM_UP_TURNS = 60;

  private EnvoyReport() {}

  static void run(Path jar, Duration turn) throws Exception {
    List<String> serve = List.of(LoadReport.JAVA, "-jar", jar.toString(), "serve");
    try (Scratch folder = new Scratch()) {
      Workload.write(Guards.modules("rbac"), "{}", folder.path());
      try (ServerProcess opa = Opa.isPresent() ? start(Opa.SERVE, folder.path()) : null;
          ServerProcess regate = start(serve, folder.path())) {
        List<LoadReport.Subject> subjects = new ArrayList<>();
        if (opa != null) {
          subjects.add(subject("OPA-Envoy", opa));
        }
        subjects.add(subject("regate serve", regate));
        for (LoadReport.Subject subject : subjects) {
          subject.load().throughput(turn.multipliedBy(WARM_UP_TURNS));
        }
        LoadReport.compare(
            "Envoy's Check, with rbac", "Server", subjects.get(0).label(), subjects, turn);
      }
    }
  }

  private static ServerProcess start(List<String> program, Path policies)
      throws IOException, InterruptedException {
    return ServerProcess.start(
        port ->
            Stream.concat(
                    program.stream(),
                    Stream.of(
                        "--addr=" + LOOPBACK + ":0",
                        PLUGIN + "addr=" + LOOPBACK + ":" + port,
                        PLUGIN + "path=" + Workload.DECISION,
                        policies.toString()))
                .toList());
  }

  private static LoadReport.Subject subject(String label, ServerProcess server) throws Exception {
    return new LoadReport.Subject(label, new LoadGenerator(() -> connect(server.port())));
  }

  private static Transport.Client connect(int port) {
    ManagedChannel channel =
        ManagedChannelBuilder.forAddress(LOOPBACK, port).usePlaintext().build();
    var stub = AuthorizationGrpc.newBlockingStub(channel);
    if (stub.check(request("")).getStatus().getCode() != Code.PERMISSION_DENIED_VALUE) {
      throw new IllegalStateException("a request with no login is not denied");
    }
    CheckRequest request = request(Guards.LOGIN);
    return new Transport.Client(
        () -> {
          var response = stub.check(request);
          if (response.getStatus().getCode() != Code.OK_VALUE) {
            throw new IllegalStateException("the request is not admitted: " + response);
          }
          return response;
        },
        channel::shutdownNow);
  }

  /** Has about what Envoy sends for a plain GET. */
  private static CheckRequest request(String login) {
    String id = "6f1c1d1e-5b0a-4c57-9d53-0d2f6c1b7a42";
    AttributeContext.Builder attributes = AttributeContext.newBuilder();
    attributes
        .getSourceBuilder()
        .getAddressBuilder()
        .getSocketAddressBuilder()
        .setAddress("10.0.0.1")
        .setPortValue(40_000);
    attributes
        .getDestinationBuilder()
        .getAddressBuilder()
        .getSocketAddressBuilder()
        .setAddress("10.0.0.2")
        .setPortValue(8080);
    attributes.getRequestBuilder().getTimeBuilder().setSeconds(1_800_000_000);
    attributes
        .getRequestBuilder()
        .getHttpBuilder()
        .setId("4711")
        .setMethod("GET")
        .setPath(Guards.PATH)
        .setHost("people.example")
        .setScheme("http")
        .setProtocol("HTTP/1.1")
        .putHeaders(":authority", "people.example")
        .putHeaders(":method", "GET")
        .putHeaders(":path", Guards.PATH)
        .putHeaders(":scheme", "http")
        .putHeaders("accept", "*/*")
        .putHeaders("authorization", login)
        .putHeaders("user-agent", "curl/8.5.0")
        .putHeaders("x-forwarded-proto", "http")
        .putHeaders("x-request-id", id);
    return CheckRequest.newBuilder().setAttributes(attributes).build();
  }
}
