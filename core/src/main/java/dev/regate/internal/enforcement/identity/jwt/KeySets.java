package dev.regate.internal.enforcement.identity.jwt;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.AsymmetricJWK;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyOperation;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.Key;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.X509EncodedKeySpec;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Parses the keys that verify tokens. Bad text gives an IllegalArgumentException. */
public final class KeySets {
  private static final Logger LOG = LoggerFactory.getLogger(KeySets.class);

  /** The DER that comes before the 32 bytes of an Ed25519 key. */
  private static final String ED25519_PREFIX = "302a300506032b6570032100";

  /** The DER of the algorithm identifier rsaEncryption. */
  private static final String RSA_ALGORITHM = "300d06092a864886f70d0101010500";

  private KeySets() {}

  /** Parses the user's own PEM, key set or single JWK, which may hold secrets. */
  public static List<SigningKey> local(String text) {
    if (!KeyText.isJson(text)) {
      return KeyText.pem(text).stream().map(b -> SigningKey.of(null, null, pemKey(b))).toList();
    }
    RegoObject document = KeyText.object(text);
    List<RegoValue> entries = document.get("kty") == null ? entries(document) : List.of(document);
    return usable(entries, false, true);
  }

  /** Parses a published key set. A secret in it is no secret, and is left out. */
  static List<SigningKey> published(RegoObject document) {
    return usable(entries(document), false, false);
  }

  /** Returns the keys of a SPIFFE bundle that verify JWT-SVIDs. */
  public static List<SigningKey> forSvids(RegoObject bundle) {
    List<RegoValue> entries = new ArrayList<>(entries(bundle));
    entries.removeIf(entry -> "x509-svid".equals(KeyText.string(entry, "use")));
    return usable(entries, true, false);
  }

  public static List<RegoValue> entries(RegoObject document) {
    if (document.get("keys") instanceof RegoArray keys) {
      return keys.elements();
    }
    throw new IllegalArgumentException("it has no array named \"keys\"");
  }

  /** Checks keys at startup, when having none is a mistake and not a withdrawal. */
  public static List<SigningKey> atLeastOne(String origin, @Nullable List<SigningKey> keys) {
    if (keys == null || keys.isEmpty()) {
      throw new IllegalArgumentException(
          origin
              + ": it holds no usable key. A key must be RSA of at least 2048"
              + " bits, P-256, P-384, P-521, Ed25519 or a secret of at least 32"
              + " bytes. If it has a \"use\", that must be \"sig\"");
    }
    return keys;
  }

  public static SigningKey secret(byte[] secret) {
    if (new String(secret, StandardCharsets.ISO_8859_1).contains("-----BEGIN ")) {
      throw new IllegalArgumentException(
          "PEM text is a key, and cannot serve as a secret. Give"
              + " it as jwt.keys or jwt.key-file instead");
    }
    return SigningKey.of(null, null, new SecretKeySpec(secret, "HMAC"));
  }

  /** RFC 7517 has a reader skip the keys that it cannot use, so that the others still work. */
  private static List<SigningKey> usable(List<RegoValue> entries, boolean svids, boolean secrets) {
    List<SigningKey> keys = new ArrayList<>();
    for (RegoValue entry : entries) {
      try {
        keys.add(signingKey(withoutEmptyMembers(entry), svids, secrets));
      } catch (ParseException | JOSEException | IllegalArgumentException e) {
        // A key for encryption is usual in a key set, and no sign of a mistake.
        LOG.atLevel("enc".equals(KeyText.string(entry, "use")) ? Level.INFO : Level.WARN)
            .log(
                "Key {} is skipped: {}",
                entry.get(RegoString.of("kid")),
                RegoString.of(String.valueOf(e.getMessage())));
      }
    }
    return List.copyOf(keys);
  }

  /** .NET writes the members that a key does not have, as null or an empty list. */
  private static RegoObject withoutEmptyMembers(RegoValue entry) {
    if (!(entry instanceof RegoObject key)) {
      throw new IllegalArgumentException("it is not a JSON object");
    }
    var members = RegoObject.builder();
    key.asMap()
        .forEach(
            (name, value) -> {
              if (!(value instanceof RegoNull)
                  && !(value instanceof RegoArray list && list.elements().isEmpty())) {
                members.put(RegoString.of(name), (RegoValue) value);
              }
            });
    return members.build();
  }

  private static SigningKey signingKey(RegoObject entry, boolean svid, boolean secrets)
      throws ParseException, JOSEException {
    RegoValue use = entry.get("use");
    RegoValue wanted = RegoString.of(svid ? "jwt-svid" : "sig");
    if (use == null ? svid : !use.equals(wanted)) {
      throw new IllegalArgumentException("its use is " + use + ", not " + wanted);
    }
    JWK jwk = parse(entry.toJson());
    if (jwk.getKeyOperations() != null && !jwk.getKeyOperations().contains(KeyOperation.VERIFY)) {
      throw new IllegalArgumentException("its key_ops do not include verify");
    } else if (svid && jwk.getKeyID() == null) {
      throw new IllegalArgumentException("a key for JWT-SVIDs needs a kid");
    }
    return SigningKey.of(jwk.getKeyID(), KeyText.string(entry, "alg"), key(jwk, secrets))
        .onlyFor(svid ? null : KeyText.string(entry, "issuer"));
  }

  private static JWK parse(String json) throws ParseException {
    try {
      return JWK.parse(json);
    } catch (RuntimeException e) {
      // Nimbus lets a NullPointerException out for some malformed members.
      throw new IllegalArgumentException("the key is malformed", e);
    }
  }

  private static Key key(JWK jwk, boolean secrets) throws JOSEException {
    if (jwk.isPrivate() && !secrets) {
      throw new IllegalArgumentException(
          "it is a secret or private key in a published key set, so anyone could sign with it");
    } else if (jwk instanceof OctetKeyPair pair && pair.getCurve().equals(Curve.Ed25519)) {
      return publicKey(
          HexFormat.of().parseHex(ED25519_PREFIX + HexFormat.of().formatHex(pair.getDecodedX())));
    } else if (jwk instanceof AsymmetricJWK asymmetric) {
      return asymmetric.toPublicKey();
    } else if (jwk instanceof OctetSequenceKey secret) {
      return secret(secret.toByteArray()).key();
    }
    throw new IllegalArgumentException("the key's type is not supported");
  }

  private static PublicKey pemKey(KeyText.Block block) {
    return switch (block.label()) {
      case "CERTIFICATE" -> KeyText.certificate(block.der()).getPublicKey();
      case "PUBLIC KEY" -> publicKey(block.der());
      case "RSA PUBLIC KEY" -> publicKey(wrapPkcs1(block.der()));
      default ->
          throw new IllegalArgumentException(
              "it holds a " + block.label() + ", not a PUBLIC KEY or a CERTIFICATE");
    };
  }

  /** The JDK reads an RSA key only inside a SubjectPublicKeyInfo. */
  private static byte[] wrapPkcs1(byte[] der) {
    byte[] algorithm = HexFormat.of().parseHex(RSA_ALGORITHM);
    int length = algorithm.length + 5 + der.length;
    return ByteBuffer.allocate(4 + length)
        .putShort((short) 0x3082)
        .putShort((short) length)
        .put(algorithm)
        .putShort((short) 0x0382)
        .putShort((short) (der.length + 1))
        .put((byte) 0)
        .put(der)
        .array();
  }

  private static PublicKey publicKey(byte[] der) {
    IllegalArgumentException failure =
        new IllegalArgumentException("a public key is malformed, or not RSA, EC or Ed25519");
    for (String type : List.of("RSA", "EC", "Ed25519")) {
      try {
        return KeyFactory.getInstance(type).generatePublic(new X509EncodedKeySpec(der));
      } catch (InvalidKeySpecException | NoSuchAlgorithmException e) {
        failure.addSuppressed(e);
      }
    }
    throw failure;
  }
}
