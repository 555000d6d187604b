package dev.regate.internal.language.builtin.crypto;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.format.Encodings;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** {@code crypto.x509.*} and {@code crypto.parse_private_keys}. */
public final class X509Builtins {
  /** A two-byte element of the text can become an object of several entries. */
  private static final int BYTES_BUILT_PER_CHARACTER = 64;

  private static final RegoValue UNVERIFIED = RegoArray.of(RegoBoolean.FALSE, RegoArray.EMPTY);

  private X509Builtins() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.unary(
            "crypto.x509.parse_certificates",
            (context, a) ->
                describe(
                    Certificate.parseAll(text(context, a, 1)), CertificateJson::withUriStrings)),
        Builtin.unary(
                "crypto.x509.parse_and_verify_certificates",
                (context, a) ->
                    verify(context, a, RegoObject.empty(), CertificateJson::withUriStrings))
            .with(Builtin.Trait.IMPURE),
        Builtin.binary(
                "crypto.x509.parse_and_verify_certificates_with_options",
                (context, a, b) -> verify(context, a, Operands.object(b, 2), CertificateJson::of))
            .with(Builtin.Trait.IMPURE),
        Builtin.unary(
            "crypto.x509.parse_certificate_request", (context, a) -> request(text(context, a, 1))),
        Builtin.binary(
            "crypto.x509.parse_keypair",
            (context, a, b) ->
                new TlsIdentity(
                        asPem(text(context, a, 1), "CERTIFICATE"),
                        asPem(text(context, b, 2), "PRIVATE KEY"))
                    .json()),
        Builtin.unary(
            "crypto.x509.parse_rsa_private_key",
            (context, a) -> firstJwk(context, text(context, a, 1))),
        Builtin.unary(
            "crypto.parse_private_keys",
            (context, a) -> privateKeys(context, text(context, a, 1))));
  }

  private static String text(CallContext context, RegoValue operand, int position) {
    String text = Operands.string(operand, position);
    context.requireRoom((long) text.length() * BYTES_BUILT_PER_CHARACTER);
    return text;
  }

  private static RegoValue describe(
      List<Certificate> certificates, Function<Certificate, RegoValue> shape) {
    return RegoArray.copyOf(certificates.stream().map(shape).toList());
  }

  private static RegoValue verify(
      CallContext context,
      RegoValue pem,
      RegoObject given,
      Function<Certificate, RegoValue> shape) {
    String text = text(context, pem, 1);
    List<Certificate> certificates = unlessMalformed(() -> Certificate.parseAll(text), List.of());
    if (certificates.isEmpty()) {
      return UNVERIFIED;
    }
    ChainOptions options = ChainOptions.parse(context, given);
    return unlessMalformed(
        () -> {
          List<Certificate> chain = ChainVerifier.verify(context, certificates, options);
          return chain.isEmpty()
              ? UNVERIFIED
              : RegoArray.of(RegoBoolean.TRUE, describe(chain, shape));
        },
        UNVERIFIED);
  }

  private static <T> T unlessMalformed(Supplier<T> read, T otherwise) {
    try {
      return read.get();
    } catch (BuiltinException malformed) {
      return otherwise;
    }
  }

  private static RegoValue request(String text) {
    List<Der> requests = Pem.elements(text, "CERTIFICATE REQUEST");
    Der.require(!requests.isEmpty());
    return CertificateJson.ofRequest(requests.get(0));
  }

  private static String asPem(String text, String type) {
    String unwrapped = Pem.unwrap(text);
    return Pem.starts(unwrapped)
        ? unwrapped
        : "-----BEGIN " + type + "-----\n" + text + "\n-----END " + type + "-----";
  }

  private static RegoValue firstJwk(CallContext context, String text) {
    if (text.isEmpty()) {
      throw BuiltinException.failure("input PEM data was empty");
    }
    return ParsedPrivateKey.among(Pem.unwrap(text))
        .findFirst()
        .map(key -> Encodings.fromJson(context, key.jwk().toJSONString()))
        .orElse(RegoNull.NULL);
  }

  private static RegoValue privateKeys(CallContext context, String text) {
    if (text.isEmpty()) {
      return RegoNull.NULL;
    }
    List<RegoValue> keys = new ArrayList<>();
    ParsedPrivateKey.among(unlessMalformed(() -> Pem.unwrap(text), text))
        .forEach(
            key -> {
              context.tick();
              keys.add(key.json());
            });
    return RegoArray.copyOf(keys);
  }
}
