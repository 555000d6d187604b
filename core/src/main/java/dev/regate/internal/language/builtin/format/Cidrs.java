package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The {@code net.cidr_*} functions. */
public final class Cidrs {
  private Cidrs() {}

  public static List<Builtin> all() {
    return List.of(
        containment("net.cidr_contains"),
        containment("net.cidr_overlap").with(Builtin.Trait.DEPRECATED),
        Builtin.binary("net.cidr_intersects", (context, a, b) -> intersect(cidr(a, 1), cidr(b, 2))),
        Builtin.binary("net.cidr_contains_matches", Cidrs::matches),
        Builtin.unary("net.cidr_is_valid", (context, a) -> Encodings.succeeds(() -> cidr(a, 1))),
        Builtin.unary("net.cidr_expand", (context, a) -> expand(context, cidr(a, 1))),
        Builtin.unary("net.cidr_merge", (context, a) -> merge(a)));
  }

  private static CidrBlock cidr(RegoValue operand, int position) {
    return CidrBlock.cidr(Operands.string(operand, position));
  }

  private static Builtin containment(String name) {
    return Builtin.binary(name, (context, a, b) -> contains(cidr(a, 1), b))
        .specializedBy(
            constants -> {
              if (!(constants.apply(0) instanceof RegoString text)) {
                return null;
              }
              CidrBlock network = cidr(text, 1);
              return (Operation.Binary) (context, a, b) -> contains(network, b);
            });
  }

  static RegoValue contains(CidrBlock network, RegoValue candidate) {
    return RegoBoolean.of(network.contains(CidrBlock.cidrOrAddress(Operands.string(candidate, 2))));
  }

  private static RegoValue intersect(CidrBlock a, CidrBlock b) {
    return RegoBoolean.of(a.contains(b) || b.contains(a));
  }

  private static RegoValue matches(CallContext context, RegoValue cidrs, RegoValue candidates) {
    RegoCollection outer = entries(cidrs);
    RegoCollection inner = entries(candidates);
    List<RegoValue> pairs = new ArrayList<>();
    for (int i = 0; i < outer.size(); i++) {
      RegoValue cidr = text(outer.valueAt(i));
      for (int j = 0; j < inner.size(); j++) {
        context.tick();
        if (contains(cidr(cidr, 1), text(inner.valueAt(j))).isTrue()) {
          pairs.add(RegoArray.of(outer.keyAt(i), inner.keyAt(j)));
          SizeReservation.forEntries(context, pairs.size());
        }
      }
    }
    return RegoSet.copyOf(pairs);
  }

  static RegoCollection entries(RegoValue operand) {
    if (operand instanceof RegoCollection collection) {
      return collection;
    }
    return operand instanceof RegoString ? RegoSet.of(operand) : RegoSet.EMPTY;
  }

  static RegoValue text(RegoValue entry) {
    if ((entry instanceof RegoArray ? entry.get(RegoNumber.of(0)) : entry)
        instanceof RegoString text) {
      return text;
    }
    throw BuiltinException.failure("element must be string or non-empty array");
  }

  private static RegoValue expand(CallContext context, CidrBlock network) {
    int hostBits = CidrBlock.BITS - network.prefix();
    SizeReservation.forEntries(context, 1L << Math.min(hostBits, Integer.SIZE));
    RegoValue[] addresses = new RegoValue[1 << hostBits];
    for (int i = 0; i < addresses.length; i++) {
      context.tick();
      addresses[i] = RegoString.of(network.address(i));
    }
    return RegoSet.of(addresses);
  }

  private static RegoValue merge(RegoValue operand) {
    if (!(operand instanceof RegoSequence texts)) {
      throw BuiltinException.failure("operand must be an array or a set");
    }
    Deque<CidrBlock> merged = new ArrayDeque<>();
    for (CidrBlock network : texts.elements().stream().map(Cidrs::mergeOperand).sorted().toList()) {
      if (merged.isEmpty() || !merged.getLast().spans(network)) {
        CidrBlock next = network;
        while (!merged.isEmpty() && areHalves(merged.getLast(), next)) {
          next = merged.removeLast().withPrefix(next.prefix() - 1);
        }
        merged.add(next);
      }
    }
    if (texts.size() == 1 && !texts.valueAt(0).asString().contains("/")) {
      // OPA leaves the host bits of a lone address in place.
      String address = CidrBlock.cidrOrAddress(texts.valueAt(0).asString()).address(0);
      int prefix = merged.getFirst().prefix() - CidrBlock.IPV4_PREFIX;
      return RegoSet.of(RegoString.of(address + "/" + prefix));
    }
    return RegoSet.copyOf(merged.stream().map(each -> RegoString.of(each.toString())).toList());
  }

  private static boolean areHalves(CidrBlock a, CidrBlock b) {
    return a.prefix() == b.prefix() && a.withPrefix(a.prefix() - 1).spans(b);
  }

  /** A bare IPv4 address stands for the network of its class. */
  private static CidrBlock mergeOperand(RegoValue operand) {
    if (!(operand instanceof RegoString)) {
      throw BuiltinException.failure("element must be string");
    }
    CidrBlock network = CidrBlock.cidrOrAddress(operand.asString());
    if (operand.asString().contains("/")) {
      return network;
    } else if (!network.isIpv4()) {
      throw BuiltinException.failure("IPv6 invalid: needs prefix length");
    }
    long top = network.low() >> 24 & 0xFF;
    return network.withPrefix(CidrBlock.IPV4_PREFIX + (top < 0x80 ? 8 : top < 0xC0 ? 16 : 24));
  }
}
