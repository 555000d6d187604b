package dev.regate.internal.language.builtin.crypto;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.util.Base64URL;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Utf8;
import dev.regate.internal.language.builtin.format.Encodings;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.security.GeneralSecurityException;
import java.util.List;

/** Signs JSON Web Tokens with a JWK. */
public final class JwtSigning {
  private JwtSigning() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.ternary(
                "io.jwt.encode_sign",
                (context, a, b, c) ->
                    sign(context, json(context, a, 1), json(context, b, 2), json(context, c, 3)))
            .with(Builtin.Trait.IMPURE),
        Builtin.ternary(
                "io.jwt.encode_sign_raw",
                (context, a, b, c) ->
                    sign(
                        context,
                        Operands.string(a, 1),
                        Operands.string(b, 2),
                        Operands.string(c, 3)))
            .with(Builtin.Trait.IMPURE));
  }

  private static String json(CallContext context, RegoValue operand, int position) {
    return ValueWriter.json(Operands.object(operand, position), context.bytesLeft());
  }

  private static RegoValue sign(
      CallContext context, String headerJson, String payload, String key) {
    RegoValue header = Encodings.fromJson(context, headerJson);
    JwsAlgorithm algorithm = JwsAlgorithm.named(header.get(RegoString.of("alg")));
    if (algorithm == null) {
      throw BuiltinException.failure("the header names no known alg");
    }
    RegoValue jwt = RegoString.of("JWT");
    if (header.field("typ").orElse(jwt).equals(jwt)
        && !Encodings.succeeds(() -> Encodings.fromJson(context, payload)).isTrue()) {
      throw BuiltinException.failure("type is JWT but payload is not JSON");
    }
    List<JWK> keys = Jwks.parse(key);
    if (keys.isEmpty()) {
      throw BuiltinException.failure("the JWK set is empty");
    }
    String signed = Base64URL.encode(headerJson) + "." + Base64URL.encode(payload);
    try {
      byte[] signature = signature(algorithm, keys.get(0), Utf8.bytes(signed));
      return RegoString.of(signed + "." + Base64URL.encode(signature));
    } catch (JOSEException | GeneralSecurityException e) {
      throw BuiltinException.failure("cannot sign with the key: " + e.getMessage());
    }
  }

  private static byte[] signature(JwsAlgorithm algorithm, JWK key, byte[] signed)
      throws JOSEException, GeneralSecurityException {
    if (key instanceof OctetSequenceKey secret) {
      if (!algorithm.isSymmetric() || secret.toByteArray().length == 0) {
        throw new JOSEException("a secret must not be empty, and signs only with HMAC");
      }
      return new Secret(secret.toByteArray()).sign(algorithm, signed);
    } else if (!key.isPrivate()) {
      throw new JOSEException("it is not private");
    } else if (key instanceof OctetKeyPair pair && Jwks.isEd25519(pair)) {
      // Nimbus needs another library for Ed25519.
      return algorithm.sign(
          DerivedKeys.fromSeed("Ed25519", pair.getDecodedD()).getPrivate(), signed);
    }
    return algorithm.sign(((AsymmetricJWK) key).toPrivateKey(), signed);
  }
}
