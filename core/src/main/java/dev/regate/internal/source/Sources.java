package dev.regate.internal.source;

import dev.regate.ErrorCode;
import dev.regate.Limits;
import dev.regate.internal.problem.Location;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.problem.SourceText;
import dev.regate.internal.value.JsonReader;
import dev.regate.internal.value.MalformedDocumentException;
import dev.regate.internal.value.ObjectBuilder;
import dev.regate.internal.value.RegoObject;
import dev.regate.internal.value.RegoValue;
import dev.regate.internal.yaml.YamlReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Gathers the modules and the data of one engine. */
public final class Sources {
  private final Limits limits;
  private final Problems problems;
  private final List<SourceText> modules = new ArrayList<>();
  private RegoObject data = RegoObject.empty();

  public Sources(Limits limits, Problems problems) {
    this.limits = limits;
    this.problems = problems;
  }

  public List<SourceText> modules() {
    return List.copyOf(modules);
  }

  public RegoObject data() {
    return data;
  }

  public void addModule(String name, String text) {
    if (fits(name, text.getBytes(StandardCharsets.UTF_8).length)) {
      modules.add(TextDecoder.clean(name, text));
    }
  }

  public void addData(RegoValue document) {
    place("data", List.of(), document);
  }

  public void addPath(Path root) {
    try (Stream<Path> tree = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
      int found = 0;
      for (Path file : tree.filter(path -> !Files.isDirectory(path)).sorted().toList()) {
        String relative =
            root.relativize(file).toString().replace(file.getFileSystem().getSeparator(), "/");
        if (isWanted(file.toString(), relative)) {
          try (InputStream content = Files.newInputStream(file)) {
            addFile(file.toString(), relative, content);
          }
          found++;
        }
      }
      requireSome(root.toString(), found);
    } catch (IOException | UncheckedIOException e) {
      fail(root.toString(), "cannot be read: " + e);
    }
  }

  public void addClasspath(String location, ClassLoader loader) {
    String resource = location.replaceAll("^/+|/+$", "");
    try {
      List<URL> urls = Collections.list(loader.getResources(resource));
      if (urls.isEmpty()) {
        fail(location, "is not on the classpath");
      }
      for (URL url : urls) {
        if (url.getProtocol().equals("file")) {
          addPath(Path.of(url.toURI()));
        } else if (url.openConnection() instanceof JarURLConnection jar) {
          addJar(jar);
        } else {
          fail(location, "is at " + url + ", which is neither a folder nor a jar");
        }
      }
    } catch (IOException | URISyntaxException e) {
      fail(location, "cannot be read: " + e);
    }
  }

  private void addJar(JarURLConnection connection) throws IOException {
    // A cached jar is shared, and must not be closed.
    connection.setUseCaches(false);
    String root = connection.getEntryName().replaceAll("/$", "");
    try (JarFile jar = connection.getJarFile()) {
      int found = 0;
      for (JarEntry entry : jar.stream().sorted(Comparator.comparing(JarEntry::getName)).toList()) {
        String name = entry.getName();
        String relative = name.startsWith(root + "/") ? name.substring(root.length() + 1) : "";
        if ((name.equals(root) || !relative.isEmpty()) && isWanted(name, relative)) {
          try (InputStream content = jar.getInputStream(entry)) {
            addFile(name, relative, content);
          }
          found++;
        }
      }
      requireSome(root, found);
    }
  }

  /** A ConfigMap keeps a second copy of each file in folders whose names start with two dots. */
  private static boolean isWanted(String name, String relative) {
    return !("/" + relative).contains("/..")
        && Stream.of(".rego", ".json", ".yaml", ".yml").anyMatch(name::endsWith);
  }

  private void addFile(String name, String relative, InputStream content) throws IOException {
    boolean isModule = name.endsWith(".rego");
    // One byte past the limit shows that a module is too large, without holding all of it.
    byte[] bytes =
        content.readNBytes(
            isModule
                ? (int) Math.min(limits.moduleBytes() + 1L, Integer.MAX_VALUE)
                : Integer.MAX_VALUE);
    SourceText text =
        isModule && !fits(name, bytes.length) ? null : TextDecoder.decode(name, bytes, problems);
    if (text == null) {
      return;
    }
    if (isModule) {
      modules.add(text);
    } else {
      List<String> parts = List.of(relative.split("/", -1));
      try {
        place(
            name,
            parts.subList(0, parts.size() - 1),
            name.endsWith(".json")
                ? JsonReader.keepingLastKey(limits.maxDepth()).read(text.text())
                : YamlReader.read(text.text(), limits.maxDepth()));
      } catch (MalformedDocumentException e) {
        problems.add(e.code(), text.at(e.offset()), String.valueOf(e.getMessage()));
      }
    }
  }

  /** Data goes at the path of its folder; the file's own name plays no part. */
  private void place(String name, List<String> folders, RegoValue document) {
    RegoValue placed = document;
    for (int i = folders.size() - 1; i >= 0; i--) {
      placed = RegoObject.builder().put(folders.get(i), placed).build();
    }
    if (placed instanceof RegoObject object) {
      data = merge(name, "data", data, object);
    } else {
      fail(name, "data at the root must be an object, but is of type " + placed.typeName());
    }
  }

  private RegoObject merge(String name, String path, RegoObject existing, RegoObject added) {
    ObjectBuilder merged = RegoObject.builder().putAll(existing);
    for (int i = 0; i < added.size(); i++) {
      RegoValue key = added.keyAt(i);
      RegoValue before = merged.replace(key, added.valueAt(i));
      if (before instanceof RegoObject left && added.valueAt(i) instanceof RegoObject right) {
        merged.put(key, merge(name, path + "[" + key + "]", left, right));
      } else if (before != null) {
        fail(name, path + "[" + key + "] is already set by other data");
      }
    }
    return merged.build();
  }

  private boolean fits(String name, int size) {
    if (size > limits.moduleBytes()) {
      problems.add(
          ErrorCode.SIZE_LIMIT,
          Location.inFile(name),
          "the module is larger than " + limits.moduleBytes() + " bytes");
    }
    return size <= limits.moduleBytes();
  }

  private void requireSome(String location, int found) {
    if (found == 0) {
      fail(location, "has no .rego, JSON or YAML file");
    }
  }

  private void fail(String name, String message) {
    problems.add(ErrorCode.LOAD, Location.inFile(name), message);
  }
}
