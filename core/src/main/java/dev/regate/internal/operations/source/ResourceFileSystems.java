package dev.regate.internal.operations.source;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Finds resources that have a file system of their own, as those of a native image do. */
final class ResourceFileSystems {
  private ResourceFileSystems() {}

  /**
   * The file system gives only the names. It shows one file where several jars have had the same
   * name, and the class loader has them all.
   *
   * @param roots where the loader has found the location
   */
  static void search(
      String location, List<URL> roots, ClassLoader loader, SourceFile.Visitor visitor)
      throws IOException {
    SortedMap<String, List<String>> paths = new TreeMap<>();
    String folder = location.isEmpty() ? "" : location + "/";
    for (URL url : roots) {
      Path root = open(url);
      if (Files.isDirectory(root)) {
        Folders.search(
            root,
            name -> false,
            file -> paths.put(folder + String.join("/", file.path()), file.path()));
      } else {
        paths.put(location, List.of(location.substring(location.lastIndexOf('/') + 1)));
      }
    }
    for (var file : paths.entrySet()) {
      List<URL> copies = Collections.list(loader.getResources(file.getKey()));
      if (copies.isEmpty()) {
        throw new IOException(file.getKey() + " is listed, but cannot be opened");
      }
      for (URL copy : copies) {
        visitor.visit(new SourceFile(file.getKey(), file.getValue(), copy::openStream));
      }
    }
  }

  private static Path open(URL url) throws IOException {
    try {
      URI uri = url.toURI();
      try {
        return Path.of(uri);
      } catch (FileSystemNotFoundException notYetOpen) {
        return firstOpen(uri);
      }
    } catch (URISyntaxException | ProviderNotFoundException e) {
      throw new IOException(url + " is neither a folder nor a jar", e);
    }
  }

  /** The whole process shares the file system, so it stays open. */
  private static Path firstOpen(URI uri) throws IOException {
    try {
      return FileSystems.newFileSystem(uri, Map.of()).provider().getPath(uri);
    } catch (FileSystemAlreadyExistsException byAnotherThread) {
      return Path.of(uri);
    }
  }
}
