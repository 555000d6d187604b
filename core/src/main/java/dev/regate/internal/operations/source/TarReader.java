package dev.regate.internal.operations.source;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the files of a tar archive, with the long names of GNU and of POSIX (pax). It refuses
 * whatever could make it miss a file that another reader would find. A cut-off archive gives an
 * {@link EOFException}.
 */
final class TarReader {
  private static final int LARGEST_METADATA = 1 << 20;
  private static final String PATH = "path";
  private static final String SIZE = "size";
  private static final String SPARSE = "GNU.sparse.";

  private final InputStream archive;
  private long unread;
  private int padding;

  TarReader(InputStream archive) {
    this.archive = archive;
  }

  /** Moves to the next regular file and returns its name, or null after the whole stream. */
  @Nullable String nextFile() throws IOException {
    Map<String, String> overrides = new HashMap<>();
    boolean fileAnnounced = false;
    for (TarHeader header = nextHeader(); header != null; header = nextHeader()) {
      fileAnnounced = "xXL".indexOf(header.type()) >= 0;
      switch (header.type()) {
        case 'x', 'X' -> overrides.putAll(paxRecords(metadata(header)));
        case 'L' -> {
          byte[] name = metadata(header);
          overrides.put(PATH, TarHeader.textUpToNul(name, 0, name.length));
        }
        // Git's commit ID, a long link target and a volume label say nothing of a file.
        case 'g', 'K', 'V' -> metadata(header);
        default -> {
          String name = overrides.getOrDefault(PATH, header.name());
          if (isFile(header, name, overrides)) {
            return name;
          }
          overrides.clear();
        }
      }
    }
    if (fileAnnounced) {
      throw new EOFException();
    }
    return null;
  }

  /** Returns the current file. Closing it leaves the archive open. */
  InputStream content() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
      }

      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        if (unread == 0) {
          return length == 0 ? 0 : -1;
        }
        int count = archive.read(buffer, offset, (int) Math.min(length, unread));
        if (count < 0) {
          throw new EOFException();
        }
        unread -= count;
        return count;
      }
    };
  }

  private boolean isFile(TarHeader header, String name, Map<String, String> overrides)
      throws IOException {
    char type = header.type();
    if ("12S".indexOf(type) >= 0 || overrides.containsKey(SPARSE)) {
      // Skipping one would silently drop its rules.
      throw new IOException("the archive's " + name + " is a link or a sparse file");
    } else if ("3456".indexOf(type) >= 0) {
      // Devices, folders and pipes have no content, whatever size they declare.
      return false;
    }
    // Any other type counts as a file, as in POSIX, since skipping it could drop rules.
    String size = overrides.get(SIZE);
    if (size != null && !size.matches("[0-9]{1,18}")) {
      throw TarHeader.damaged();
    }
    begin(size == null ? header.size() : Long.parseLong(size));
    // V7 has no type for folders.
    return type != 'D' && (unread > 0 || !name.endsWith("/"));
  }

  private void begin(long size) {
    unread = size;
    padding = (int) (-size & (TarHeader.BYTES - 1));
  }

  private @Nullable TarHeader nextHeader() throws IOException {
    archive.skipNBytes(unread);
    archive.skipNBytes(padding);
    begin(0);
    byte[] block = nextBlock();
    if (block != null && !TarHeader.isEndMark(block)) {
      return new TarHeader(block);
    }
    // The mark is two blocks. One alone may be a header that has been wiped.
    block = nextBlock();
    if (block != null && !TarHeader.isEndMark(block)) {
      throw TarHeader.damaged();
    }
    // Some writers fill their last record with leftovers, but a header means a file that is missed.
    for (; block != null; block = nextBlock()) {
      if (TarHeader.isIntact(block)) {
        throw new IOException("the archive goes on after its end mark");
      }
    }
    return null;
  }

  private byte @Nullable [] nextBlock() throws IOException {
    byte[] block = archive.readNBytes(TarHeader.BYTES);
    if (block.length % TarHeader.BYTES != 0) {
      throw new EOFException();
    }
    return block.length == 0 ? null : block;
  }

  private byte[] metadata(TarHeader header) throws IOException {
    if (header.size() > LARGEST_METADATA) {
      throw new IOException("the archive has a header of over " + LARGEST_METADATA + " bytes");
    }
    begin(header.size());
    return content().readAllBytes();
  }

  /** Each record is {@code LENGTH KEY=VALUE\n}, where the length counts all of its bytes. */
  private static Map<String, String> paxRecords(byte[] bytes) throws IOException {
    String text = new String(bytes, StandardCharsets.ISO_8859_1);
    Map<String, String> records = new HashMap<>();
    for (int start = 0; start < bytes.length; ) {
      int space = text.indexOf(' ', start);
      String length = text.substring(start, Math.max(start, space));
      int end = length.matches("[0-9]{1,7}") ? start + Integer.parseInt(length) : 0;
      int equals = text.indexOf('=', space);
      if (equals < 0 || equals >= end || end > bytes.length || bytes[end - 1] != '\n') {
        throw TarHeader.damaged();
      }
      String value = new String(bytes, equals + 1, end - equals - 2, StandardCharsets.UTF_8);
      String written = text.substring(space + 1, equals);
      String key = written.startsWith(SPARSE) ? SPARSE : written;
      // Keeping the others would let a run of headers fill the heap.
      if (!value.isEmpty() && List.of(PATH, SIZE, SPARSE).contains(key)) {
        records.put(key, value);
      }
      start = end;
    }
    return records;
  }
}
