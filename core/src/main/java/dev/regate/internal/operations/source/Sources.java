package dev.regate.internal.operations.source;

import dev.regate.ErrorCode;
import dev.regate.Limits;
import dev.regate.RegoVersion;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gathers the modules and the data of one engine. */
public final class Sources {
  private static final String PACKAGE_LINE = "(?m)^[ \\t]*+package[ \\t]++\\p{Alpha}";

  private final Limits limits;
  private final YamlFiles yaml;
  private final Problems problems;
  private final SourceReader reader;
  private final DataTree data;
  // A set, because a file that is named twice, or with its folder, is one module.
  private final Set<SourceText> modules = new LinkedHashSet<>();
  private final Map<SourceText, Origin> origins = new HashMap<>();
  private final Map<String, Manifest> manifests = new LinkedHashMap<>();
  private int filesFound;

  private record Origin(Manifest manifest, String path) {}

  public Sources(Limits limits, Problems problems) {
    this(limits, YamlFiles.PLAIN, problems);
  }

  public Sources(Limits limits, YamlFiles yaml, Problems problems) {
    this.limits = limits;
    this.yaml = yaml;
    this.problems = problems;
    this.reader = new SourceReader(limits, yaml, problems);
    this.data = new DataTree(limits.maxDepth(), problems);
  }

  public List<SourceText> modules() {
    return List.copyOf(modules);
  }

  public RegoObject data() {
    return data.build();
  }

  /** Returns the manifest of each bundle, by its name. */
  public Map<String, Manifest> manifests() {
    return Collections.unmodifiableMap(manifests);
  }

  /** Returns the syntax that the module's bundle declares, if any. */
  public @Nullable RegoVersion versionOf(SourceText module) {
    Origin origin = origins.get(module);
    return origin == null ? null : origin.manifest().versionOf(origin.path());
  }

  /** Reports a package that lies outside the roots of its module's bundle. */
  public void checkPackage(SourceText module, List<String> packagePath, Location at) {
    Origin origin = origins.get(module);
    if (origin != null && !origin.manifest().owns(packagePath)) {
      problems.add(
          ErrorCode.LOAD,
          at,
          "the package is outside the manifest's roots " + origin.manifest().describeRoots());
    }
  }

  /** Returns the step that adds an application's module to each load. */
  public static Consumer<Sources> ofModule(String name, String rego) {
    Objects.requireNonNull(name, "name");
    Objects.requireNonNull(rego, "rego");
    return sources -> sources.addModule(name, rego);
  }

  /** Returns the step that adds an application's data to each load, as it is now. */
  public static Consumer<Sources> ofData(Object document, int maxDepth) {
    RegoValue value = JavaValues.from(document, maxDepth);
    return sources -> sources.addData(value);
  }

  public void addModule(String name, String text) {
    attempt(
        name,
        () -> {
          reader.moduleBudget().spend(text.getBytes(StandardCharsets.UTF_8).length);
          modules.add(TextDecoder.clean(name, text));
        });
  }

  public void addData(RegoValue document) {
    data.place("data", List.of(), document);
  }

  /** Adds a file, or a folder that must hold something to load. */
  public void addPath(Path root) {
    requiringFiles(root.toString(), () -> search(root, List.of(), name -> false));
  }

  /** As {@link #addPath(Path)}, but without what is hidden, such as a repository's CI settings. */
  public void addCheckout(Path root) {
    requiringFiles(root.toString(), () -> search(root, List.of(), name -> name.startsWith(".")));
  }

  /** Adds a file or folder as {@code opa eval -d} does, with its data below a prefix. */
  public void addPath(Path root, List<String> prefix, Predicate<String> ignored) {
    attempt(root.toString(), () -> search(root, prefix, ignored));
  }

  public void addClasspath(String location, ClassLoader loader) {
    requiringFiles(
        location,
        () -> {
          String name = location.replaceAll("^/+|/+$", "");
          List<URL> urls = Collections.list(loader.getResources(name));
          if (urls.isEmpty()) {
            fail(location, "is not on the classpath");
          }
          List<URL> others = new ArrayList<>();
          for (URL url : urls) {
            if (!searchFolderOrJar(url)) {
              others.add(url);
            }
          }
          ResourceFileSystems.search(name, others, loader, file -> addFile(file, List.of()));
        });
  }

  /** Adds a bundle's folder or {@code .tar.gz} file. */
  public void addBundle(Path path) {
    addBundle(path, name -> false);
  }

  public void addBundle(Path path, Predicate<String> ignored) {
    Bundle bundle = BundleReader.read(path, ignored, limits, yaml, problems);
    if (bundle != null) {
      addBundle(bundle);
    }
  }

  public void addBundle(Bundle bundle) {
    if (bundle.manifest().join(bundle.name(), manifests, problems)) {
      addContent(bundle, List.of());
    }
  }

  private void addContent(Bundle bundle, List<String> prefix) {
    modules.addAll(bundle.modules().values());
    bundle
        .modules()
        .forEach((path, text) -> origins.put(text, new Origin(bundle.manifest(), path)));
    data.place(bundle.name(), prefix, bundle.data());
  }

  /** Returns false if the URL is of neither. */
  private boolean searchFolderOrJar(URL url) throws IOException {
    if (url.getProtocol().equals("file")) {
      try {
        search(Path.of(url.toURI()), List.of(), name -> false);
      } catch (URISyntaxException unescaped) {
        // File.toURL leaves spaces as they are.
        search(Path.of(url.getPath()), List.of(), name -> false);
      }
    } else if (url.openConnection() instanceof JarURLConnection jar) {
      Jars.search(jar, file -> addFile(file, List.of()));
    } else {
      return false;
    }
    return true;
  }

  private void search(Path root, List<String> prefix, Predicate<String> ignored)
      throws IOException {
    if (Files.isDirectory(root)) {
      Folders.search(root, ignored, file -> addFile(file, prefix));
      return;
    }
    SourceFile file = Folders.file(root, List.of(String.valueOf(root.getFileName())));
    if (FileKind.of(file.name()) != FileKind.OTHER) {
      addFile(file, prefix);
      return;
    }
    // A file that is named directly needs no extension, so that pipes and secrets load.
    filesFound++;
    SourceText text = reader.dataText(file);
    if (text != null && Pattern.compile(PACKAGE_LINE).matcher(text.text()).find()) {
      addModule(text.name(), text.text());
    } else if (text != null) {
      place(file, prefix, reader.document(text));
    }
  }

  private void addFile(SourceFile file, List<String> prefix) {
    switch (FileKind.of(file.baseName())) {
      case REGO -> Optional.ofNullable(reader.rego(file)).ifPresent(modules::add);
      case JSON, YAML -> place(file, prefix, reader.document(file));
      case ARCHIVE ->
          Optional.ofNullable(BundleReader.archive(file, name -> false, limits, yaml, problems))
              .ifPresent(bundle -> addContent(bundle, dataPath(file, prefix)));
      case OTHER -> {
        return;
      }
    }
    filesFound++;
  }

  private void place(SourceFile file, List<String> prefix, @Nullable RegoValue document) {
    if (document != null) {
      data.place(file.name(), dataPath(file, prefix), document);
    }
  }

  /** Data goes at the path of its folder; the file's own name plays no part. */
  private static List<String> dataPath(SourceFile file, List<String> prefix) {
    return Stream.concat(prefix.stream(), file.folders().stream()).toList();
  }

  private interface Search {
    void run() throws IOException;
  }

  private void requiringFiles(String location, Search search) {
    int before = filesFound + problems.count();
    attempt(location, search);
    if (filesFound + problems.count() == before) {
      fail(location, "has no .rego, JSON or YAML file");
    }
  }

  private void attempt(String location, Search search) {
    reader.<Void>guarded(
        location,
        () -> {
          search.run();
          return null;
        });
  }

  private void fail(String name, String message) {
    problems.add(ErrorCode.LOAD, Location.inFile(name), message);
  }
}
