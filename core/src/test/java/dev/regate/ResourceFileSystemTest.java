package dev.regate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The JDK's zip file system stands in for that of a native image, which must be opened first too.
 */
class ResourceFileSystemTest {
  private static final Map<String, List<String>> COPIES =
      Map.of(
          "policies/p.rego",
          List.of("package p\nfrom contains 1", "package p\nfrom contains data.limits.most"),
          "policies/limits/data.json",
          List.of("{\"most\": 2}"));

  @Test
  void classpath_onAFileSystemOfItsOwn_loadsEveryCopyOfEveryFile(@TempDir Path folder)
      throws IOException {
    Path zip = folder.resolve("image.zip");
    try (var out = new ZipOutputStream(Files.newOutputStream(zip))) {
      for (String name : COPIES.keySet()) {
        out.putNextEntry(new ZipEntry(name));
      }
    }
    ClassLoader image = loader("jar:" + zip.toUri() + "!/");

    assertThat(load("/policies/", image)).isEqualTo("[1,2]");
    assertThat(load("policies/p.rego", image)).isEqualTo("[1]");
    FileSystems.getFileSystem(URI.create("jar:" + zip.toUri())).close();
  }

  @Test
  void classpath_thatNothingCanList_isRefused() {
    assertThatThrownBy(() -> load("policies", loader("unknown:/")))
        .isInstanceOf(PolicyException.class)
        .hasMessageContaining("neither a folder nor a jar");
  }

  private static String load(String location, ClassLoader loader) {
    try (PolicyEngine engine = PolicyEngine.builder().classpath(location, loader).build()) {
      return ((Outcome.Defined) engine.query("p/from").evaluate()).value().toJson();
    }
  }

  private static ClassLoader loader(String root) {
    return new ClassLoader(null) {
      @Override
      protected Enumeration<URL> findResources(String name) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (String text : COPIES.getOrDefault(name, List.of(""))) {
          urls.add(url(root + name, text));
        }
        return Collections.enumeration(urls);
      }
    };
  }

  @SuppressWarnings("deprecation") // Its replacement came with Java 20.
  private static URL url(String address, String text) throws IOException {
    return new URL(
        null,
        address,
        new URLStreamHandler() {
          @Override
          protected URLConnection openConnection(URL url) {
            return new URLConnection(url) {
              @Override
              public void connect() {}

              @Override
              public InputStream getInputStream() {
                return new ByteArrayInputStream(text.getBytes(UTF_8));
              }
            };
          }
        });
  }
}
