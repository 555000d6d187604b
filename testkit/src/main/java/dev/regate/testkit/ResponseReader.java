package dev.regate.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads one HTTP/1.1 response, passing over interim ones such as {@code 100 Continue}. */
final class ResponseReader {
  private final InputStream in;

  ResponseReader(InputStream in) {
    this.in = in;
  }

  RawResponse read(String method) throws IOException {
    int status;
    Map<String, List<String>> headers;
    do {
      status = Integer.parseInt(line().split(" ", 3)[1]);
      headers = headers();
    } while (status < 200);
    boolean bodiless = method.equals("HEAD") || status == 204 || status == 304;
    return new RawResponse(status, headers, bodiless ? "" : new String(body(headers), UTF_8));
  }

  private Map<String, List<String>> headers() throws IOException {
    var headers = new LinkedHashMap<String, List<String>>();
    for (String line = line(); !line.isEmpty(); line = line()) {
      String[] field = line.split(":", 2);
      headers
          .computeIfAbsent(field[0].toLowerCase(Locale.ROOT), name -> new ArrayList<>())
          .add(field[1].strip());
    }
    return headers;
  }

  private byte[] body(Map<String, List<String>> headers) throws IOException {
    if (headers.containsKey("transfer-encoding")) {
      return chunks();
    }
    List<String> length = headers.get("content-length");
    return length == null ? in.readAllBytes() : exactly(Integer.parseInt(length.get(0)));
  }

  private byte[] chunks() throws IOException {
    var body = new ByteArrayOutputStream();
    for (int size = Integer.parseInt(line(), 16); size > 0; size = Integer.parseInt(line(), 16)) {
      body.writeBytes(exactly(size));
      line();
    }
    return body.toByteArray();
  }

  private byte[] exactly(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException(
          "the response ends after " + bytes.length + " of " + length + " bytes");
    }
    return bytes;
  }

  private String line() throws IOException {
    var line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("the server closed the connection before its response was complete");
      }
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }
}
