package dev.regate.servlet;

import dev.regate.PolicyEngine;
import dev.regate.authz.Authorizer;
import dev.regate.testkit.RawRequest;
import dev.regate.testkit.RawResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs each test of a subclass once on every container. */
@ParameterizedClass
@EnumSource(Container.class)
abstract class ContainerFixture {
  @Parameter Container container;
  @TempDir Path directory;
  private final List<RunningServer> servers = new ArrayList<>();

  /** Starts an authorizer for rules of the default decision, where {@code http} is the request. */
  static Authorizer.Builder policy(String rules) {
    String module = "package envoy.authz\nimport input.attributes.request.http\n" + rules;
    return Authorizer.builder(PolicyEngine.builder().module("test.rego", module).build());
  }

  static WebApp guardedBy(String rules) {
    return guardedBy(policy(rules));
  }

  static WebApp guardedBy(Authorizer.Builder authorizer) {
    return new WebApp().filter(new RegateFilter(authorizer.build()));
  }

  /** Starts an application that runs until the test ends, and returns its port. */
  int start(WebApp app) throws Exception {
    RunningServer server = container.start(app, Files.createTempDirectory(directory, "server"));
    servers.add(server);
    return server.port();
  }

  RawResponse send(RawRequest request, WebApp app) throws Exception {
    return request.send(start(app));
  }

  @AfterEach
  void stopServers() {
    servers.forEach(RunningServer::close);
  }
}
