package dev.regate.internal.enforcement.http;

import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.value.MalformedDocumentException;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.spi.Forms;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Gives a policy the body of a request, or throws a {@link Rejection}. */
public record BodyParser(int maxBytes, int maxDepth, boolean strictContentTypes) {
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private static final List<String> UNENCODED = List.of("7bit", "8bit", "binary");

  public void requireReadable(long size, List<String> contentEncodings) {
    if (size > maxBytes) {
      throw new Rejection(413, "the body is larger than " + maxBytes + " bytes");
    }
    for (String encoding : contentEncodings) {
      if (!encoding.equalsIgnoreCase("identity")) {
        throw Rejection.unsupported("the body has a content encoding");
      }
    }
  }

  public static String text(List<String> contentTypes, byte[] body) {
    type(contentTypes).requireUtf8(body);
    return new String(body, StandardCharsets.UTF_8);
  }

  /** Returns {@code parsed_body}. A body of a type that is not parsed is left unread. */
  public RegoValue parse(List<String> contentTypes, Supplier<byte[]> body) {
    if (contentTypes.isEmpty() && !strictContentTypes) {
      return RegoNull.NULL;
    }
    HeaderValue type = type(contentTypes);
    boolean json = type.isJson() || type.value().endsWith("+json");
    // Tomcat finds parts in any of these types.
    boolean multipart = type.value().startsWith("multipart/");
    // Undertow finds fields in any type that starts like a form's.
    boolean parsed = json || multipart || type.value().startsWith(UrlEncoded.MEDIA_TYPE);
    if (!parsed && !strictContentTypes) {
      return RegoNull.NULL;
    }
    byte[] bytes = body.get();
    if (bytes.length == 0) {
      return RegoNull.NULL;
    } else if (!parsed) {
      throw Rejection.unsupported("the body is not JSON or a form");
    } else if (multipart) {
      return parts(type, bytes);
    }
    type.requireUtf8(bytes);
    if (json) {
      return json(bytes);
    }
    String form = UrlEncoded.text(bytes, StandardCharsets.UTF_8);
    // The charset governs what the escapes stand for, too.
    type.requireUtf8(
        UrlEncoded.decode(form, StandardCharsets.ISO_8859_1).getBytes(StandardCharsets.ISO_8859_1));
    return UrlEncoded.toValue(form);
  }

  /** Returns {@code parsed_body} for a body of which only a part is known. */
  public RegoValue parseTruncated() {
    if (strictContentTypes) {
      throw new Rejection(413, "the proxy has not sent the whole body");
    }
    return RegoNull.NULL;
  }

  private static HeaderValue type(List<String> contentTypes) {
    return HeaderValue.parse(String.join(",", contentTypes));
  }

  private RegoValue json(byte[] bytes) {
    String text = UrlEncoded.text(bytes, StandardCharsets.UTF_8);
    try {
      // RFC 8259 lets a parser pass over the mark, and the application's is likely to.
      return JsonReader.rejectingRepeatedKeys(maxDepth)
          .read(text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text);
    } catch (MalformedDocumentException e) {
      throw Rejection.malformed(String.valueOf(e.getMessage()));
    }
  }

  private RegoValue parts(HeaderValue type, byte[] body) {
    Map<String, List<RegoValue>> fields = new HashMap<>();
    for (Forms.Part part : Multipart.parse(type, body)) {
      HeaderValue partType = HeaderValue.parse(part.headers().getOrDefault("content-type", ""));
      partType.requireUtf8(part.content());
      requireUnencoded(part);
      if (part.fileName() == null) {
        // A container decodes fields, though not files, by the charset of the whole body.
        type.requireUtf8(part.content());
      }
      fields
          .computeIfAbsent(part.name(), unused -> new ArrayList<>())
          .add(
              partType.isJson()
                  ? json(part.content())
                  : RegoString.of(new String(part.content(), StandardCharsets.UTF_8)));
    }
    return JavaValues.from(fields, 2);
  }

  /** Some parsers decode a part and some do not, so the policy could not know what is acted on. */
  private static void requireUnencoded(Forms.Part part) {
    String encoding = part.headers().getOrDefault("content-transfer-encoding", "binary");
    if (!UNENCODED.contains(encoding.toLowerCase(Locale.ROOT))) {
      throw Rejection.unsupported("a part has a transfer encoding");
    }
  }
}
