package dev.regate.internal.language.builtin.format;

import dev.regate.ErrorCode;
import dev.regate.YamlVersion;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.builtin.Utf8;
import dev.regate.internal.language.problem.EvaluationException;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.JsonReader;
import dev.regate.internal.language.value.MalformedDocumentException;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import dev.regate.internal.language.yaml.YamlReader;
import dev.regate.internal.language.yaml.YamlWriter;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Base64, hex, JSON and YAML. */
public final class Encodings {
  private Encodings() {}

  public static List<Builtin> all() {
    return List.of(
        encoder("base64.encode", Base64.getEncoder()::encodeToString),
        encoder("base64url.encode", Base64.getUrlEncoder()::encodeToString),
        encoder("base64url.encode_no_pad", Base64.getUrlEncoder().withoutPadding()::encodeToString),
        encoder("hex.encode", HexFormat.of()::formatHex),
        decoder("base64.decode", Encodings::fromBase64),
        decoder("base64url.decode", Encodings::fromPaddedBase64Url),
        decoder("hex.decode", text -> decode(HexFormat.of()::parseHex, text)),
        Builtin.unary(
            "base64.is_valid", (context, a) -> succeeds(() -> fromBase64(Operands.string(a, 1)))),
        Builtin.unary(
            "json.marshal",
            (context, a) -> RegoString.of(ValueWriter.json(a, SizeReservation.charsLeft(context)))),
        Builtin.unary("json.unmarshal", (context, a) -> fromJson(context, Operands.string(a, 1))),
        Builtin.unary(
            "yaml.marshal",
            (context, a) ->
                RegoString.of(
                    YamlWriter.write(a, context.maxDepth(), SizeReservation.charsLeft(context)))),
        Builtin.unary(
            "json.is_valid",
            (context, a) -> succeeds(() -> fromJson(context, Operands.string(a, 1)))));
  }

  public static List<Builtin> yamlReaders(YamlVersion version) {
    return List.of(
        Builtin.unary(
            "yaml.unmarshal", (context, a) -> fromYaml(context, Operands.string(a, 1), version)),
        Builtin.unary(
            "yaml.is_valid",
            (context, a) -> succeeds(() -> fromYaml(context, Operands.string(a, 1), version))));
  }

  public static byte[] fromBase64Url(String text) {
    return decode(Base64.getUrlDecoder()::decode, withoutLineBreaks(text));
  }

  public static RegoValue fromJson(CallContext context, String text) {
    SizeReservation.forEntries(context, mostValues(text, ",[{"));
    return document(() -> JsonReader.keepingLastKey(context.maxDepth()).read(text));
  }

  public static RegoValue fromYaml(CallContext context, String text, YamlVersion version) {
    SizeReservation.forEntries(context, 2 * mostValues(text, ",[{:-?"));
    return document(() -> YamlReader.readStrictly(text, context.maxDepth(), version));
  }

  /** Bounds the number of values in a document by its punctuation. */
  private static long mostValues(String text, String punctuation) {
    long count = 0;
    for (int i = 0; i < text.length(); i++) {
      count += punctuation.indexOf(text.charAt(i)) >= 0 ? 1 : 0;
    }
    return count;
  }

  private static RegoValue document(Supplier<RegoValue> read) {
    try {
      return read.get();
    } catch (MalformedDocumentException e) {
      String message = String.valueOf(e.getMessage());
      // OPA would read it, so treating it as undefined could get past a rule that denies.
      if (e.code() == ErrorCode.DEPTH_LIMIT || e.code() == ErrorCode.SIZE_LIMIT) {
        throw new EvaluationException(e.code(), Location.NONE, message);
      }
      throw BuiltinException.failure(message);
    }
  }

  public static byte[] fromBase64(String text) {
    String joined = withoutLineBreaks(text);
    requirePadding(joined);
    return decode(Base64.getDecoder()::decode, joined);
  }

  /** OPA adds the padding by a length that counts line breaks. */
  private static byte[] fromPaddedBase64Url(String text) {
    String padded = text.endsWith("=") ? text : text + "=".repeat(-text.length() & 3);
    requirePadding(withoutLineBreaks(padded));
    return fromBase64Url(padded);
  }

  private static void requirePadding(String base64) {
    if (base64.length() % 4 != 0) {
      throw BuiltinException.failure("illegal base64 data: the padding is missing");
    }
  }

  private static String withoutLineBreaks(String text) {
    return text.replace("\r", "").replace("\n", "");
  }

  private static byte[] decode(Function<String, byte[]> decoder, String text) {
    try {
      return decoder.apply(text);
    } catch (IllegalArgumentException e) {
      throw BuiltinException.failure("illegal data: " + e.getMessage());
    }
  }

  private static Builtin encoder(String name, Function<byte[], String> encode) {
    return Builtin.unary(
        name,
        (context, a) -> {
          byte[] bytes = Utf8.bytes(Operands.string(a, 1));
          SizeReservation.forText(context, bytes.length);
          return RegoString.of(encode.apply(bytes));
        });
  }

  private static Builtin decoder(String name, Function<String, byte[]> decode) {
    return Builtin.unary(
        name, (context, a) -> RegoString.of(Utf8.text(decode.apply(Operands.string(a, 1)))));
  }

  public static RegoValue succeeds(Runnable read) {
    try {
      read.run();
      return RegoBoolean.TRUE;
    } catch (BuiltinException invalid) {
      return RegoBoolean.FALSE;
    }
  }
}
