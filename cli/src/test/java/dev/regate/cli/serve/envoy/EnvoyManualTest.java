package dev.regate.cli.serve.envoy;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TypeRegistry;
import com.google.protobuf.util.JsonFormat;
import dev.regate.Value;
import io.envoyproxy.envoy.config.bootstrap.v3.Bootstrap;
import io.envoyproxy.envoy.config.cluster.v3.Cluster;
import io.envoyproxy.envoy.extensions.filters.http.ext_authz.v3.ExtAuthz;
import io.envoyproxy.envoy.extensions.filters.http.router.v3.Router;
import io.envoyproxy.envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager;
import io.envoyproxy.envoy.extensions.upstreams.http.v3.HttpProtocolOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

class EnvoyManualTest {
  @Test
  void envoysConfiguration_inTheManual_fitsEnvoysSchema() throws IOException {
    String yaml =
        Files.readString(Path.of("../docs/guides/envoy.md"))
            .split("```yaml\n", -1)[1]
            .split("```", -1)[0];
    TypeRegistry types =
        TypeRegistry.newBuilder()
            .add(
                List.of(
                    HttpConnectionManager.getDescriptor(),
                    ExtAuthz.getDescriptor(),
                    Router.getDescriptor(),
                    HttpProtocolOptions.getDescriptor()))
            .build();
    Bootstrap.Builder bootstrap = Bootstrap.newBuilder();

    JsonFormat.parser()
        .usingTypeRegistry(types)
        .merge(Value.of(new Yaml().<Object>load(yaml)).toJson(), bootstrap);

    assertThat(bootstrap.getStaticResources().getClustersList())
        .map(Cluster::getName)
        .containsExactly("regate", "app");
  }
}
