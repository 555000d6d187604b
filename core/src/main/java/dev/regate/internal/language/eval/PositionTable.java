package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.format.NetworkTable;
import dev.regate.internal.language.builtin.text.Fragments;
import dev.regate.internal.language.builtin.text.Regex;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Knows at which positions of one collection the elements may fit a key. Immutable. */
interface PositionTable {
  /** Adds at least the positions that fit. */
  void find(RegoValue key, Positions found);

  /** Returns null if the budget does not suffice. */
  static @Nullable PositionTable build(
      Condition.Relation relation,
      LinkedProjection projection,
      RegoCollection collection,
      TableBuild budget) {
    HashedTable.Builder hashed = new HashedTable.Builder();
    Map<String, Positions> held = new HashMap<>();
    ObjIntConsumer<RegoValue> byText =
        (key, position) -> {
          for (RegoValue text : FragmentTable.texts(key)) {
            if (text instanceof RegoString) {
              held.computeIfAbsent(text.asString(), absent -> new Positions(null, 0)).add(position);
            }
          }
        };
    if (!budget.forEachKey(
        projection, collection, relation == Condition.Relation.EQUAL ? hashed : byText)) {
      return null;
    }
    Map<String, int[]> texts = new HashMap<>();
    held.forEach((text, positions) -> texts.put(text, positions.toArray()));
    return switch (relation) {
      case EQUAL -> hashed.build();
      case PREFIX -> FragmentTable.ofTexts(texts, prefix -> Fragments.START + prefix);
      case SUFFIX -> FragmentTable.ofTexts(texts, suffix -> suffix + Fragments.END);
      case SUBSTRING -> FragmentTable.ofTexts(texts, part -> part);
      case GLOB -> FragmentTable.of(texts, Fragments::ofGlob);
      case REGEX ->
          new OfRegexes(
              FragmentTable.of(texts, Fragments::ofRegex),
              texts.keySet().stream().map(Regex::hold).toList());
      case NETWORK -> ofNetworks(texts);
    };
  }

  /** Keeps its regexes compiled, so that the size of the shared cache does not matter. */
  record OfRegexes(FragmentTable fragments, List<Regex.Held> held) implements PositionTable {
    @Override
    public void find(RegoValue key, Positions found) {
      fragments.find(key, found);
    }
  }

  private static PositionTable ofNetworks(Map<String, int[]> byText) {
    NetworkTable<int[]> networks = new NetworkTable<>(byText, Positions::union);
    return (key, found) -> {
      if (key instanceof RegoString) {
        networks.find(key.asString(), found);
      }
    };
  }
}
