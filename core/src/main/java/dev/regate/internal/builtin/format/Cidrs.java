package dev.regate.internal.builtin.format;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.CallContext;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.builtin.Operation;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoCollection;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoSequence;
import dev.regate.internal.value.RegoSet;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The {@code net.cidr_*} functions. Addresses are parsed here, since the JDK's parser may ask DNS.
 */
final class Cidrs {
  /** A network of 32-bit or 128-bit addresses. */
  private record Network(BigInteger first, int prefix, int bits) {
    static Network of(BigInteger address, int prefix, int bits) {
      boolean mapped =
          bits == 128 && prefix >= 96 && address.shiftRight(32).equals(BigInteger.valueOf(0xFFFF));
      return mapped
          ? of(BigInteger.valueOf(address.longValue() & 0xFFFF_FFFFL), prefix - 96, 32)
          : new Network(address.shiftRight(bits - prefix).shiftLeft(bits - prefix), prefix, bits);
    }

    boolean contains(Network other) {
      return bits == other.bits
          && prefix <= other.prefix
          && first.equals(other.first.shiftRight(bits - prefix).shiftLeft(bits - prefix));
    }

    @Override
    public String toString() {
      return text(first, bits) + "/" + prefix;
    }
  }

  private Cidrs() {}

  static List<Builtin> all() {
    Operation.Binary contains =
        (context, a, b) ->
            RegoBoolean.of(
                cidr(Operands.string(a, 1)).contains(cidrOrAddress(Operands.string(b, 2))));
    return List.of(
        Builtin.binary("net.cidr_contains", contains),
        Builtin.binary("net.cidr_overlap", contains).with(Builtin.Trait.DEPRECATED),
        Builtin.binary(
            "net.cidr_intersects",
            (context, a, b) -> intersect(cidr(Operands.string(a, 1)), cidr(Operands.string(b, 2)))),
        Builtin.binary("net.cidr_contains_matches", Cidrs::matches),
        Builtin.unary(
            "net.cidr_is_valid",
            (context, a) -> Encodings.succeeds(() -> cidr(Operands.string(a, 1)))),
        Builtin.unary(
            "net.cidr_expand", (context, a) -> expand(context, cidr(Operands.string(a, 1)))),
        Builtin.unary("net.cidr_merge", (context, a) -> merge(Operands.sequence(a, 1))));
  }

  private static RegoValue intersect(Network a, Network b) {
    return RegoBoolean.of(a.contains(b) || b.contains(a));
  }

  private static RegoValue matches(CallContext context, RegoValue cidrs, RegoValue candidates) {
    List<RegoValue> pairs = new ArrayList<>();
    Map<RegoValue, String> inner = keyed(candidates);
    keyed(cidrs)
        .forEach(
            (key, cidr) ->
                inner.forEach(
                    (candidateKey, candidate) -> {
                      context.tick();
                      context.requireRoom(3L * pairs.size() * Builtin.BYTES_PER_ELEMENT);
                      if (cidr(cidr).contains(cidrOrAddress(candidate))) {
                        pairs.add(RegoArray.of(key, candidateKey));
                      }
                    }));
    return RegoSet.copyOf(pairs);
  }

  private static Map<RegoValue, String> keyed(RegoValue operand) {
    RegoCollection entries =
        operand instanceof RegoCollection collection ? collection : RegoSet.of(operand);
    Map<RegoValue, String> texts = new TreeMap<>();
    for (int i = 0; i < entries.size(); i++) {
      RegoValue entry = entries.valueAt(i);
      if (!((entry instanceof RegoArray ? entry.get(RegoNumber.of(0)) : entry)
          instanceof RegoString text)) {
        throw BuiltinException.failure("element must be string or non-empty array");
      }
      texts.put(entries.keyAt(i), text.asString());
    }
    return texts;
  }

  private static RegoValue expand(CallContext context, Network network) {
    int hostBits = network.bits() - network.prefix();
    context.requireRoom(
        hostBits > 30 ? Long.MAX_VALUE : (4L * Builtin.BYTES_PER_ELEMENT) << hostBits);
    return RegoSet.copyOf(
        IntStream.range(0, 1 << hostBits)
            .mapToObj(
                i ->
                    RegoString.of(text(network.first().add(BigInteger.valueOf(i)), network.bits())))
            .toList());
  }

  private static RegoValue merge(RegoSequence texts) {
    Deque<Network> merged = new ArrayDeque<>();
    for (Network network :
        texts.elements().stream()
            .map(Cidrs::mergeOperand)
            .sorted(
                Comparator.comparingInt(Network::bits)
                    .thenComparing(Network::first)
                    .thenComparingInt(Network::prefix))
            .toList()) {
      if (merged.isEmpty() || !merged.getLast().contains(network)) {
        Network next = network;
        while (!merged.isEmpty()
            && merged.getLast().prefix() == next.prefix()
            && parent(next).contains(merged.getLast())) {
          next = parent(merged.removeLast());
        }
        merged.add(next);
      }
    }
    return RegoSet.copyOf(
        merged.stream().map(network -> RegoString.of(network.toString())).toList());
  }

  private static Network parent(Network network) {
    return Network.of(network.first(), Math.max(0, network.prefix() - 1), network.bits());
  }

  /** A bare IPv4 address stands for the network of its class. */
  private static Network mergeOperand(RegoValue operand) {
    if (!(operand instanceof RegoString)) {
      throw BuiltinException.failure("element must be string");
    }
    Network network = cidrOrAddress(operand.asString());
    if (operand.asString().contains("/")) {
      return network;
    } else if (network.bits() == 128) {
      throw BuiltinException.failure("IPv6 invalid: needs prefix length");
    }
    int top = network.first().shiftRight(24).intValue();
    return Network.of(network.first(), top < 0x80 ? 8 : top < 0xC0 ? 16 : 24, 32);
  }

  private static Network cidrOrAddress(String text) {
    return cidr(text.contains("/") ? text : text + (text.contains(":") ? "/128" : "/32"));
  }

  private static Network cidr(String text) {
    String[] parts = text.split("/", 2);
    int bits = parts[0].contains(":") ? 128 : 32;
    require(
        parts.length == 2 && parts[1].matches("\\d{1,3}") && Integer.parseInt(parts[1]) <= bits,
        text);
    return Network.of(
        new BigInteger(bits == 32 ? ipv4Hex(parts[0]) : ipv6Hex(parts[0]), 16),
        Integer.parseInt(parts[1]),
        bits);
  }

  private static String ipv4Hex(String text) {
    require(text.matches("((25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)(\\.(?!$)|$)){4}"), text);
    return Arrays.stream(text.split("\\."))
        .map(part -> HexFormat.of().toHexDigits((byte) Integer.parseInt(part)))
        .collect(Collectors.joining());
  }

  private static String ipv6Hex(String text) {
    int tail = text.lastIndexOf(':') + 1;
    String groups =
        text.contains(".")
            ? text.substring(0, tail)
                + new StringBuilder(ipv4Hex(text.substring(tail))).insert(4, ':')
            : text;
    List<String> halves =
        Arrays.stream(groups.split("::", -1))
            .map(
                half -> {
                  require(half.matches("|\\p{XDigit}{1,4}(:\\p{XDigit}{1,4}){0,7}"), text);
                  return half.isEmpty()
                      ? ""
                      : Arrays.stream(half.split(":"))
                          .map(group -> "0".repeat(4 - group.length()) + group)
                          .collect(Collectors.joining());
                })
            .toList();
    int missing = 32 - String.join("", halves).length();
    require(halves.size() == 1 ? missing == 0 : halves.size() == 2 && missing > 0, text);
    return String.join("0".repeat(missing), halves);
  }

  private static String text(BigInteger address, int bits) {
    if (bits == 32) {
      return IntStream.of(24, 16, 8, 0)
          .mapToObj(shift -> Integer.toString(address.shiftRight(shift).intValue() & 0xFF))
          .collect(Collectors.joining("."));
    }
    String full =
        IntStream.range(0, 8)
            .mapToObj(
                i -> Integer.toHexString(address.shiftRight(112 - 16 * i).intValue() & 0xFFFF))
            .collect(Collectors.joining(":", ":", ":"));
    for (int zeros = 8; zeros >= 2; zeros--) {
      if (full.contains(":" + "0:".repeat(zeros))) {
        return full.replaceFirst(":" + "0:".repeat(zeros), "::").replaceAll("^:(?!:)|(?<!:):$", "");
      }
    }
    return full.substring(1, full.length() - 1);
  }

  private static void require(boolean valid, String text) {
    if (!valid) {
      throw BuiltinException.failure("invalid address or CIDR: " + RegoString.of(text));
    }
  }
}
