package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;

/** {@code rand.intn} and {@code uuid.rfc4122}, which repeat an answer within one evaluation. */
public final class RandomValues {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Map<List<RegoValue>, RegoValue> drawn = new HashMap<>();

  private RandomValues() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.binary("rand.intn", RandomValues::number).with(Builtin.Trait.IMPURE),
        Builtin.unary("uuid.rfc4122", RandomValues::uuid).with(Builtin.Trait.IMPURE));
  }

  private static RegoValue number(CallContext context, RegoValue key, RegoValue limit) {
    Operands.string(key, 1);
    long bound = Math.abs(Math.max(Operands.integer(limit, 2), -Long.MAX_VALUE));
    return once(
        context,
        List.of(key, RegoNumber.of(bound)),
        () -> RegoNumber.of(bound == 0 ? 0 : RANDOM.nextLong(bound)));
  }

  private static RegoValue uuid(CallContext context, RegoValue key) {
    return once(context, List.of(key), () -> RegoString.of(UUID.randomUUID().toString()));
  }

  private static RegoValue once(
      CallContext context, List<RegoValue> operands, Supplier<RegoValue> draw) {
    Map<List<RegoValue>, RegoValue> drawn =
        context.state(RandomValues.class, RandomValues::new).drawn;
    SizeReservation.forEntries(context, 2L * drawn.size());
    return drawn.computeIfAbsent(operands, absent -> draw.get());
  }
}
