package dev.regate.internal.language.value;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.regate.ErrorCode;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads strict JSON into values. Safe to share between threads. */
public final class JsonReader {
  // Depth and numbers are bounded here instead, and callers bound the size of the text.
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final int maxDepth;
  private final boolean rejectsRepeatedKeys;

  /** Collects the entries of one object or array after another, all at one depth. */
  private static final class Level {
    String[] names = new String[8];
    RegoValue[] values = new RegoValue[8];

    void setName(int position, String name) {
      if (position == names.length) {
        names = Arrays.copyOf(names, 2 * position);
      }
      names[position] = name;
    }

    void setValue(int position, RegoValue value) {
      if (position == values.length) {
        values = Arrays.copyOf(values, 2 * position);
      }
      values[position] = value;
    }
  }

  /** What one reading reuses. The less garbage it makes, the less often what it keeps is copied. */
  private static final class Scratch {
    final @Nullable StringPool strings;
    private final List<Level> levels = new ArrayList<>();

    Scratch(@Nullable StringPool strings) {
      this.strings = strings;
    }

    Level level(int depth) {
      if (depth > levels.size()) {
        levels.add(new Level());
      }
      return levels.get(depth - 1);
    }
  }

  private JsonReader(int maxDepth, boolean rejectsRepeatedKeys) {
    this.maxDepth = maxDepth;
    this.rejectsRepeatedKeys = rejectsRepeatedKeys;
  }

  /** For text that another parser will read too, which might keep the other value. */
  public static JsonReader rejectingRepeatedKeys(int maxDepth) {
    return new JsonReader(maxDepth, true);
  }

  /** Treats a repeated key as OPA does. */
  public static JsonReader keepingLastKey(int maxDepth) {
    return new JsonReader(maxDepth, false);
  }

  /**
   * Reads exactly one document.
   *
   * @throws MalformedDocumentException if the text is anything else
   */
  public RegoValue read(String text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      return readWhole(parser, new Scratch(StringPool.forDocument(text.length())));
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      throw new MalformedDocumentException(
          ErrorCode.LOAD,
          "invalid JSON: " + JsonFaults.describe(e),
          at == null ? -1 : (int) Math.min(at.getCharOffset(), text.length()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Reads exactly one large document without holding its text, and closes the reader.
   *
   * @throws MalformedDocumentException with no offset, and the place in its message
   */
  public RegoValue read(Reader text) throws IOException {
    try (JsonParser parser = FACTORY.createParser(text)) {
      try {
        return readWhole(parser, new Scratch(StringPool.forDocument(Integer.MAX_VALUE)));
      } catch (JsonProcessingException e) {
        throw placed(parser, ErrorCode.LOAD, "invalid JSON: " + JsonFaults.describe(e));
      } catch (MalformedDocumentException e) {
        throw placed(parser, e.code(), String.valueOf(e.getMessage()));
      }
    }
  }

  private static MalformedDocumentException placed(
      JsonParser parser, ErrorCode code, String message) {
    JsonLocation at = parser.currentLocation();
    return new MalformedDocumentException(
        code, message + ", near line " + at.getLineNr() + ", column " + at.getColumnNr(), -1);
  }

  private RegoValue readWhole(JsonParser parser, Scratch scratch) throws IOException {
    RegoValue value = read(parser, parser.nextToken(), 1, scratch);
    if (parser.nextToken() != null) {
      throw malformed(parser, ErrorCode.LOAD, "unexpected text after the JSON value");
    }
    return value;
  }

  private RegoValue read(JsonParser parser, @Nullable JsonToken token, int depth, Scratch scratch)
      throws IOException {
    if (token == null) {
      throw new MalformedDocumentException(ErrorCode.LOAD, "invalid JSON: there is no value", 0);
    }
    if (token.isStructStart() && depth > maxDepth) {
      throw malformed(
          parser, ErrorCode.DEPTH_LIMIT, "JSON nests deeper than " + maxDepth + " levels");
    }
    return switch (token) {
      case START_OBJECT -> readObject(parser, depth, scratch);
      case START_ARRAY -> readArray(parser, depth, scratch);
      case VALUE_STRING -> readString(parser, scratch.strings);
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> readNumber(parser, token);
      case VALUE_TRUE -> RegoBoolean.TRUE;
      case VALUE_FALSE -> RegoBoolean.FALSE;
      case VALUE_NULL -> RegoNull.NULL;
      default -> throw malformed(parser, ErrorCode.LOAD, "invalid JSON: expected a value");
    };
  }

  private RegoValue readObject(JsonParser parser, int depth, Scratch scratch) throws IOException {
    Level level = scratch.level(depth);
    int count = 0;
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      level.setName(count, wellFormed(name));
      level.setValue(count++, read(parser, parser.nextToken(), depth + 1, scratch));
    }
    Shape shape = Shape.ofNames(level.names, count, scratch.strings);
    if (rejectsRepeatedKeys && shape.repeatedKey() != null) {
      throw malformed(parser, ErrorCode.LOAD, "JSON repeats the key " + shape.repeatedKey());
    }
    return shape.object(level.values);
  }

  private static RegoString readString(JsonParser parser, @Nullable StringPool strings)
      throws IOException {
    if (strings == null) {
      return RegoString.of(wellFormed(parser.getText()));
    }
    RegoString found =
        strings.shortValue(
            parser.getTextCharacters(), parser.getTextOffset(), parser.getTextLength());
    return found != null ? found : strings.value(wellFormed(parser.getText()));
  }

  private RegoValue readArray(JsonParser parser, int depth, Scratch scratch) throws IOException {
    Level level = scratch.level(depth);
    int count = 0;
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      level.setValue(count++, read(parser, token, depth + 1, scratch));
    }
    return RegoArray.of(Arrays.copyOf(level.values, count));
  }

  private static RegoValue readNumber(JsonParser parser, JsonToken token) throws IOException {
    if (token == JsonToken.VALUE_NUMBER_INT && parser.getTextLength() < 19) {
      long value = parser.getLongValue();
      return value == 0 && parser.getTextLength() > 1
          ? RegoNumber.parse("-0")
          : RegoNumber.of(value);
    }
    try {
      return RegoNumber.parse(parser.getText());
    } catch (NumberFormatException e) {
      throw malformed(parser, ErrorCode.SIZE_LIMIT, "unusable JSON: " + e.getMessage());
    }
  }

  private static MalformedDocumentException malformed(
      JsonParser parser, ErrorCode code, String message) {
    return new MalformedDocumentException(
        code, message, (int) parser.currentTokenLocation().getCharOffset());
  }

  /** Half of a surrogate pair becomes U+FFFD, as it does in Go. */
  private static String wellFormed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        int[] points =
            text.codePoints()
                .map(point -> Character.getType(point) == Character.SURROGATE ? 0xFFFD : point)
                .toArray();
        return new String(points, 0, points.length);
      }
    }
    return text;
  }
}
