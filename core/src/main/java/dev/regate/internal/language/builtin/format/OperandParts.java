package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.List;
import java.util.Objects;

/**
 * The parts by which an index serves a built-in that takes a whole collection. The first two fail
 * on what that built-in may fail on.
 */
public final class OperandParts {
  /** The network of one entry of the first operand of {@code net.cidr_contains_matches}. */
  public static final Builtin NETWORK =
      Builtin.unary(
              "network of an entry",
              (context, entry) -> {
                RegoValue text = Cidrs.text(entry);
                CidrBlock.cidr(text.asString());
                return text;
              })
          .with(Builtin.Trait.SELECTING);

  /** The addresses and networks in an operand of {@code net.cidr_contains_matches}. */
  public static final Builtin ADDRESSES =
      Builtin.unary("addresses of an operand", (context, operand) -> addresses(operand))
          .with(Builtin.Trait.SELECTING);

  // These two do as net.cidr_contains and is_string, which an engine may lack or a with replace.
  public static final String CONTAINS_NAME = "network contains";
  public static final Builtin CONTAINS =
      Builtin.binary(
          CONTAINS_NAME, (context, a, b) -> Cidrs.contains(CidrBlock.cidr(a.asString()), b));
  public static final Builtin IS_TEXT =
      Builtin.unary("is text", (context, a) -> RegoBoolean.of(a instanceof RegoString));

  /** The elements of an array or a set at some keys. Any other value stays as it is. */
  public static final Builtin ELEMENTS_AT =
      Builtin.binary("elements at keys", (context, all, keys) -> elementsAt(all, keys));

  /** An object of the entries of a collection at some keys. Any other value stays as it is. */
  public static final Builtin ENTRIES_AT =
      Builtin.binary("entries at keys", (context, all, keys) -> entriesAt(all, keys));

  /** No policy can spell these names. Only the optimizer calls them. */
  public static final List<Builtin> PARTS =
      List.of(NETWORK, ADDRESSES, CONTAINS, IS_TEXT, ELEMENTS_AT, ENTRIES_AT);

  private OperandParts() {}

  private static RegoValue addresses(RegoValue operand) {
    RegoCollection entries = Cidrs.entries(operand);
    RegoValue[] texts = new RegoValue[entries.size()];
    for (int i = 0; i < texts.length; i++) {
      texts[i] = Cidrs.text(entries.valueAt(i));
      CidrBlock.cidrOrAddress(texts[i].asString());
    }
    return RegoArray.of(texts);
  }

  private static RegoValue elementsAt(RegoValue all, RegoValue keys) {
    return all instanceof RegoSequence
        ? RegoArray.copyOf(((RegoArray) keys).elements().stream().map(key -> at(all, key)).toList())
        : all;
  }

  private static RegoValue entriesAt(RegoValue all, RegoValue keys) {
    if (!(all instanceof RegoCollection)) {
      return all;
    }
    ObjectBuilder entries = RegoObject.builder();
    ((RegoArray) keys).elements().forEach(key -> entries.put(key, at(all, key)));
    return entries.build();
  }

  private static RegoValue at(RegoValue collection, RegoValue key) {
    return Objects.requireNonNull(collection.get(key));
  }
}
