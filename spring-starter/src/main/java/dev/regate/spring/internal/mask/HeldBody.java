package dev.regate.spring.internal.mask;

import dev.regate.ErrorCode;
import dev.regate.filter.FilterException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;

/** The bytes of a response, kept from the client until they are whole and masked. */
final class HeldBody {
  private static final Logger LOG = LoggerFactory.getLogger(HeldBody.class);
  private static final int MOST_BYTES = 32 << 20;
  private static final MediaType ANY_JSON = new MediaType("application", "*+json");
  private static final Pattern JSON_START = Pattern.compile("[\\s\\[]*+\\{\\s*+\"");

  private final ResponseMask mask;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private volatile @Nullable String fault;

  HeldBody(ResponseMask mask) {
    this.mask = mask;
  }

  /** Throws as soon as the response is bound to fail, since a stream may never end. */
  void append(byte[] more, int offset, int length, int status, @Nullable String contentType) {
    if (length > 0 && isEmpty() && hasRows(status) && !isJson(parse(contentType))) {
      fault = notJson(contentType);
    } else if (length > MOST_BYTES - bytes.size()) {
      fault = "a masked response is longer than " + MOST_BYTES + " bytes";
    }
    requireNoFault();
    bytes.write(more, offset, length);
  }

  boolean isEmpty() {
    return bytes.size() == 0;
  }

  void reset() {
    bytes.reset();
  }

  /** Returns what the client may see. An error that cannot be masked loses only its body. */
  byte[] masked(int status, @Nullable String contentType) {
    requireNoFault();
    MediaType type = parse(contentType);
    if (status == HttpStatus.PARTIAL_CONTENT.value()) {
      // A range can be a JSON value of its own, cut loose from the key that the mask names.
      throw failure("a masked response cannot be a range of bytes");
    } else if (isEmpty() || mask.hidesNothing()) {
      return bytes.toByteArray();
    } else if (mask.ofException() && isMessage(type)) {
      // Spring labels JSON that a handler returns as a string with whatever the client accepts.
      String text = bytes.toString(charset(type));
      if (!JSON_START.matcher(text).lookingAt()) {
        if (!mask.mask().isNamedIn(text)) {
          return bytes.toByteArray();
        }
        LOG.debug(
            "The body of a response with status {} is left out: it names a masked field", status);
        return new byte[0];
      }
      type = new MediaType(MediaType.APPLICATION_JSON, charset(type));
    } else if (hasRows(status)) {
      return maskedJson(type, mask.at());
    }
    try {
      return maskedJson(type, List.of());
    } catch (FilterException e) {
      LOG.debug("The body of a response with status {} is left out: {}", status, e.getMessage());
      return new byte[0];
    }
  }

  private byte[] maskedJson(MediaType type, List<String> at) {
    if (!isJson(type)) {
      throw failure(notJson(type.toString()));
    }
    Charset charset = charset(type);
    try {
      // Strictly, since a key with a replaced character would escape the mask.
      String json = charset.newDecoder().decode(ByteBuffer.wrap(bytes.toByteArray())).toString();
      return mask.mask().applyToWholeJson(json, at).getBytes(charset);
    } catch (CharacterCodingException e) {
      throw failure("a masked response is not in its charset, " + charset);
    }
  }

  private boolean hasRows(int status) {
    return status < HttpStatus.MULTIPLE_CHOICES.value() && !mask.ofException();
  }

  // Not an IOException, which Spring would take for a client that has gone.
  private void requireNoFault() {
    String found = fault;
    if (found != null) {
      throw failure(found);
    }
  }

  static FilterException failure(String message) {
    return new FilterException(ErrorCode.EVAL_INPUT, message);
  }

  static MediaType parse(@Nullable String contentType) {
    return contentType == null ? MediaType.ALL : MediaType.parseMediaType(contentType);
  }

  static Charset charset(MediaType type) {
    return Objects.requireNonNullElse(type.getCharset(), StandardCharsets.UTF_8);
  }

  private static String notJson(@Nullable String contentType) {
    return "a masked response must be JSON, not " + contentType;
  }

  private static boolean isJson(MediaType type) {
    return MediaType.APPLICATION_JSON.includes(type) || ANY_JSON.includes(type);
  }

  /** A client can ask for XML or YAML, which are data like JSON. */
  private static boolean isMessage(MediaType type) {
    return MediaType.TEXT_PLAIN.includes(type) || MediaType.TEXT_HTML.includes(type);
  }
}
