package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Utf8;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Hashes and HMACs, in hexadecimal. */
public final class Digests {
  private Digests() {}

  public static List<Builtin> all() {
    return List.of(
        hash("crypto.md5", "MD5"),
        hash("crypto.sha1", "SHA-1"),
        hash("crypto.sha256", "SHA-256"),
        hmac("crypto.hmac.md5", "HmacMD5"),
        hmac("crypto.hmac.sha1", "HmacSHA1"),
        hmac("crypto.hmac.sha256", "HmacSHA256"),
        hmac("crypto.hmac.sha512", "HmacSHA512"),
        Builtin.binary(
            "crypto.hmac.equal",
            (context, a, b) -> RegoBoolean.of(MessageDigest.isEqual(bytes(a, 1), bytes(b, 2)))));
  }

  private static Builtin hash(String name, String algorithm) {
    return Builtin.unary(
        name,
        (context, text) -> {
          try {
            return hex(MessageDigest.getInstance(algorithm).digest(bytes(text, 1)));
          } catch (GeneralSecurityException e) {
            throw BuiltinException.failure(e.toString());
          }
        });
  }

  private static Builtin hmac(String name, String algorithm) {
    return Builtin.binary(
        name,
        (context, text, key) -> {
          byte[] message = bytes(text, 1);
          byte[] secret = bytes(key, 2);
          try {
            Mac mac = Mac.getInstance(algorithm);
            // The JCA refuses an empty key. HMAC pads with zeros, so one zero is the same key.
            mac.init(new SecretKeySpec(secret.length == 0 ? new byte[1] : secret, algorithm));
            return hex(mac.doFinal(message));
          } catch (GeneralSecurityException e) {
            throw BuiltinException.failure(e.toString());
          }
        });
  }

  private static byte[] bytes(RegoValue operand, int position) {
    return Utf8.bytes(Operands.string(operand, position));
  }

  private static RegoString hex(byte[] bytes) {
    return RegoString.of(HexFormat.of().formatHex(bytes));
  }
}
