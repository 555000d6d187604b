package dev.regate.internal.builtin.collection;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoValue;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.List;

/**
 * {@code rand.intn}. It must repeat its answer within one evaluation, so it hashes the operands
 * with the evaluation's time and a secret, and needs no memory of earlier calls.
 */
final class RandomNumbers {
  private static final byte[] SECRET = new byte[32];

  static {
    new SecureRandom().nextBytes(SECRET);
  }

  private RandomNumbers() {}

  static List<Builtin> all() {
    return List.of(Builtin.binary("rand.intn", RandomNumbers::draw).with(Builtin.Trait.IMPURE));
  }

  private static RegoValue draw(CallContext context, RegoValue key, RegoValue limit) {
    String name = Operands.string(key, 1);
    BigInteger bound = Arithmetic.whole(limit, 2).abs();
    if (bound.bitLength() >= Long.SIZE) {
      throw BuiltinException.badOperand(2, "must fit in 64 bits");
    } else if (bound.signum() == 0) {
      return RegoNumber.of(0);
    }
    MessageDigest digest = sha256();
    digest.update(SECRET);
    digest.update(
        ByteBuffer.allocate(2 * Long.BYTES)
            .putLong(context.nowNanos())
            .putLong(bound.longValue())
            .flip());
    byte[] hash = digest.digest(name.getBytes(StandardCharsets.UTF_8));
    return RegoNumber.of(new BigInteger(1, hash).mod(bound));
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM lacks SHA-256", e);
    }
  }
}
