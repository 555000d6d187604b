package dev.regate.internal.operations.source;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Tells whether files have changed, without file events, which miss swapped links. */
public record Fingerprint(List<String> files) {
  /** Times can be coarse or preserved, so files that are cheap to read are read. */
  private static final int LARGEST_READ = 1 << 20;

  /** Looks at the named files, and at those in the named folders that would be loaded. */
  public static Fingerprint of(List<Path> roots) {
    List<String> files = new ArrayList<>();
    for (Path root : roots) {
      try {
        if (Files.isDirectory(root)) {
          Folders.search(
              root,
              name -> false,
              file -> {
                if (FileKind.of(file.baseName()) != FileKind.OTHER
                    || file.baseName().equals(".manifest")) {
                  files.add(describe(root.resolve(String.join("/", file.path()))));
                }
              });
        } else {
          files.add(describe(root));
        }
      } catch (IOException e) {
        // Loading will report it.
        files.add(e.toString());
      }
    }
    return new Fingerprint(files);
  }

  // By hand, since a record's own are slow to link, and every load uses these.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Fingerprint that && files.equals(that.files);
  }

  @Override
  public int hashCode() {
    return files.hashCode();
  }

  private static String describe(Path file) throws IOException {
    BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
    if (!found.isRegularFile()) {
      // A pipe gives its content only once.
      return file.toString();
    } else if (found.size() > LARGEST_READ) {
      return file + " " + found.size() + " " + found.fileKey() + " " + found.lastModifiedTime();
    }
    CRC32C checksum = new CRC32C();
    try (InputStream content = Files.newInputStream(file)) {
      checksum.update(content.readNBytes(LARGEST_READ));
    }
    return file + " " + found.size() + " " + checksum.getValue();
  }
}
