package dev.regate.internal.language.types.shape;

import dev.regate.Value;
import dev.regate.internal.language.check.Spelling;
import dev.regate.internal.language.types.shape.KnownShape.Constant;
import dev.regate.internal.language.types.shape.KnownShape.LetterCase;
import dev.regate.internal.language.types.shape.KnownShape.Sequence;
import dev.regate.internal.language.types.shape.KnownShape.Struct;
import dev.regate.internal.language.types.shape.KnownShape.Text;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Says why a key or a comparison does not fit a shape.
 *
 * @param isSlip whether it is so near to what fits that it cannot be meant for another input
 */
record Misfit(String message, boolean isSlip) {
  private static final int MOST_LISTED = 12;

  /** Describes a key that an owner lacks. The subject is how the policy names the owner. */
  static Misfit ofKey(Shapes shapes, String subject, KnownShape owner, RegoValue key) {
    List<Struct> structs = only(Struct.class, shapes.alternatives(owner));
    if (structs.isEmpty() || !(key instanceof RegoString)) {
      return new Misfit(subject + " is " + kinds(shapes, owner) + ", and has no key " + key, false);
    }
    String name = key.asString();
    String lacks = subject + " has no field " + key;
    Set<String> names = new TreeSet<>();
    for (Struct struct : structs) {
      if (struct.absent().containsKey(name)) {
        return new Misfit(lacks + ": " + struct.absent().get(name), true);
      } else if (struct.otherNames() != LetterCase.ANY) {
        return wrongCase(lacks + ", because its names are", struct.otherNames(), name);
      }
      names.addAll(struct.fields().keySet());
    }
    return nearest(lacks, name, names, "it has");
  }

  /** Describes two values that are never equal. */
  static Misfit ofComparison(Shapes shapes, KnownShape left, KnownShape right) {
    boolean turned = left instanceof Constant || !shapes.isDeclared(left);
    KnownShape known = turned ? right : left;
    KnownShape other = turned ? left : right;
    List<Text> texts = only(Text.class, shapes.alternatives(known));
    List<Constant> constants = only(Constant.class, shapes.alternatives(other));
    if (!texts.isEmpty()
        && !constants.isEmpty()
        && constants.get(0).value() instanceof RegoString) {
      return ofText(texts, constants.get(0).value());
    }
    String never = "these are never equal: ";
    if (!Collections.disjoint(shapes.kinds(known), shapes.kinds(other))) {
      return new Misfit(never + "their elements cannot match", false);
    }
    boolean holdsIt =
        !only(Sequence.class, shapes.alternatives(known)).isEmpty()
            && shapes.mayEqual(shapes.values(known), other);
    return new Misfit(
        never
            + "one is "
            + kinds(shapes, known)
            + " and the other is "
            + kinds(shapes, other)
            + (holdsIt ? "; use `in`, or compare one element" : ""),
        false);
  }

  static Misfit ofIteration(Shapes shapes, String subject, KnownShape owner) {
    return new Misfit(subject + " is " + kinds(shapes, owner) + ", and has no elements", false);
  }

  static Misfit ofOperand(Shapes shapes, String subject, KnownShape given, Set<Value.Kind> taken) {
    return new Misfit(
        "%s is %s, but %s is needed here".formatted(subject, kinds(shapes, given), listed(taken)),
        false);
  }

  static Misfit ofOrder(Shapes shapes, KnownShape known, KnownShape other) {
    return new Misfit(
        "this comparison orders by type and ignores the values, because one is %s and the other is %s"
            .formatted(kinds(shapes, known), kinds(shapes, other)),
        false);
  }

  private static Misfit ofText(List<Text> texts, RegoValue given) {
    String never = "the value is never " + given;
    Set<String> values = new TreeSet<>();
    for (Text text : texts) {
      if (text.excluded().contains(given.asString())) {
        return new Misfit(never + " here", false);
      } else if (text.values() == null) {
        return wrongCase(never + ", because it is", text.letters(), given.asString());
      }
      values.addAll(text.values());
    }
    return nearest(never, given.asString(), values, "it is one of");
  }

  private static Misfit wrongCase(String start, LetterCase letters, String given) {
    return new Misfit(
        "%s in %s case; did you mean %s?"
            .formatted(
                start,
                letters.name().toLowerCase(Locale.ROOT),
                RegoString.of(letters.apply(given))),
        true);
  }

  private static Misfit nearest(String start, String given, Set<String> names, String listing) {
    Optional<String> similar = similar(given, names);
    if (similar.isPresent()) {
      return new Misfit(start + "; did you mean " + RegoString.of(similar.get()) + "?", true);
    } else if (names.size() > MOST_LISTED) {
      String nearest = Spelling.nearest(given, names.stream()).orElseThrow();
      return new Misfit(start + "; the nearest is " + RegoString.of(nearest), false);
    }
    return new Misfit(
        names.isEmpty() ? start : start + "; " + listing + " " + Value.of(List.copyOf(names)),
        false);
  }

  /** Returns the name that the given one may be a slip for. */
  static Optional<String> similar(String given, Set<String> names) {
    return respelt(given, names).or(() -> Spelling.similar(given, names.stream()));
  }

  /** Returns the name that differs from the given one in its case and separators alone. */
  static Optional<String> respelt(String given, Set<String> names) {
    String letters = plain(given);
    return names.stream().filter(name -> plain(name).equals(letters)).findFirst();
  }

  /** Makes {@code socket_address} and {@code socketAddress} the same. */
  private static String plain(String name) {
    return name.replace("_", "").replace("-", "").toLowerCase(Locale.ROOT);
  }

  private static String kinds(Shapes shapes, KnownShape shape) {
    return listed(shapes.kinds(shape));
  }

  private static String listed(Set<Value.Kind> kinds) {
    return kinds.stream()
        .map(
            kind ->
                switch (kind) {
                  case NULL -> "null";
                  case ARRAY, OBJECT -> "an " + kind.name().toLowerCase(Locale.ROOT);
                  default -> "a " + kind.name().toLowerCase(Locale.ROOT);
                })
        .collect(Collectors.joining(" or "));
  }

  private static <T> List<T> only(Class<T> type, List<KnownShape> shapes) {
    return shapes.stream().filter(type::isInstance).map(type::cast).toList();
  }
}
