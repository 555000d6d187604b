package dev.regate.internal.language.builtin.collection;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.value.Descendants;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoValue;

/** {@code walk}, and its two halves, with which a path is built only for a node that needs one. */
public final class Walk {
  public static final String NAME = "walk";

  public static final Builtin PAIRS = Builtin.unary(NAME, Walk::pairs).with(Builtin.Trait.RELATION);

  /** Gives the {@link Descendants} of a value. */
  public static final Builtin LISTING = Builtin.unary("#walk.listing", Walk::listing);

  /** Takes a listing and a position in it. Room for all the paths has been checked. */
  public static final Builtin PATH =
      Builtin.binary(
              "#walk.path",
              (context, listing, node) -> ((Descendants) listing).pathTo(node.asInt()))
          .with(Builtin.Trait.SELECTING);

  private Walk() {}

  private static Descendants listing(CallContext context, RegoValue root) {
    return new Descendants(
        root,
        (listed, depth) -> {
          context.tick();
          context.requireRoom(
              listed * (4L * Builtin.BYTES_PER_ELEMENT + (long) Integer.BYTES * depth));
        });
  }

  private static RegoArray pairs(CallContext context, RegoValue root) {
    Descendants nodes = listing(context, root);
    RegoValue[] pairs = new RegoValue[nodes.size()];
    for (int i = 0; i < pairs.length; i++) {
      context.tick();
      pairs[i] = RegoArray.of(nodes.pathTo(i), nodes.valueAt(i));
    }
    return RegoArray.of(pairs);
  }
}
