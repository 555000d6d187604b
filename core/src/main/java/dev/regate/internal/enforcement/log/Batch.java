package dev.regate.internal.enforcement.log;

import dev.regate.Value;
import dev.regate.internal.language.value.JsonReader;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** The body of one upload: a JSON array of events, compressed. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record Batch(byte[] gzip, int events) {
  /** Each call to the compressor leaves the JVM. */
  private static final int BUFFER = 32 << 10;

  /** Packs events in order. An event that is over the limit alone gets a batch of its own. */
  static List<Batch> pack(List<byte[]> events, int limit) {
    byte[] gzip = compress(events);
    if (gzip.length <= limit || events.size() == 1) {
      return List.of(new Batch(gzip, events.size()));
    }
    int half = events.size() / 2;
    List<Batch> batches = new ArrayList<>(pack(events.subList(0, half), limit));
    batches.addAll(pack(events.subList(half, events.size()), limit));
    return batches;
  }

  List<Value> unpack() throws IOException {
    try (var json = new GZIPInputStream(new ByteArrayInputStream(gzip))) {
      // The depth of each event was bounded when it was written.
      return JsonReader.keepingLastKey(Integer.MAX_VALUE)
          .read(new String(json.readAllBytes(), StandardCharsets.UTF_8))
          .asList();
    }
  }

  /** Events are so alike that the quickest level packs them nearly as well. */
  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream out) throws IOException {
      super(out, BUFFER);
      def.setLevel(Deflater.BEST_SPEED);
    }
  }

  private static byte[] compress(List<byte[]> events) {
    var bytes = new ByteArrayOutputStream();
    try (var gzip = new BufferedOutputStream(new QuickGzip(bytes), BUFFER)) {
      char separator = '[';
      for (byte[] event : events) {
        gzip.write(separator);
        gzip.write(event);
        separator = ',';
      }
      gzip.write(']');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
