package dev.regate.internal.language.builtin.crypto;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.Utf8;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Decodes and verifies JSON Web Tokens. */
public final class Jwts {
  private Jwts() {}

  public static List<Builtin> all() {
    List<Builtin> all = new ArrayList<>();
    all.add(Builtin.unary("io.jwt.decode", (context, a) -> decode(context, token(a))));
    all.add(
        keyed(
                "io.jwt.decode_verify",
                constraints -> new TokenConstraints(Operands.object(constraints, 2))::verify)
            .with(Builtin.Trait.IMPURE));
    for (JwsAlgorithm algorithm : JwsAlgorithm.values()) {
      String name = "io.jwt.verify_" + algorithm.name().toLowerCase(Locale.ROOT);
      all.add(keyed(name, key -> signatureCheck(algorithm, Operands.string(key, 2))));
    }
    return all;
  }

  private interface Check extends BiFunction<CallContext, CompactJws, RegoValue> {}

  /** Returns a built-in whose second operand, if it is a constant, is prepared only once. */
  private static Builtin keyed(String name, Function<RegoValue, Check> prepare) {
    return Builtin.binary(
            name,
            (context, a, b) -> {
              CompactJws token = token(a);
              return prepare.apply(b).apply(context, token);
            })
        .specializedBy(
            constants -> {
              RegoValue key = constants.apply(1);
              if (key == null) {
                return null;
              }
              Check check = prepare.apply(key);
              return (Operation.Binary) (context, a, b) -> check.apply(context, token(a));
            });
  }

  private static Check signatureCheck(JwsAlgorithm algorithm, String key) {
    Verifier verifier =
        algorithm.isSymmetric() ? new Secret(Utf8.bytes(key)) : VerificationKeys.parse(key);
    return (context, token) -> RegoBoolean.of(verifier.verifies(context, algorithm, token));
  }

  private static CompactJws token(RegoValue operand) {
    return new CompactJws(Operands.string(operand, 1));
  }

  private static RegoValue decode(CallContext context, CompactJws token) {
    return token.contentType(context).equals("JWT")
        ? decode(context, token.inner())
        : RegoArray.of(
            token.header(context),
            token.claims(context),
            RegoString.of(HexFormat.of().formatHex(token.signature())));
  }
}
