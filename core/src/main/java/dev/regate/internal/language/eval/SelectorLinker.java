package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.plan.Condition.Relation;
import dev.regate.internal.language.plan.Projection;
import java.util.ArrayList;
import java.util.List;

/** Links the condition of one filter, and numbers its keys as {@link Condition#keys} lists them. */
final class SelectorLinker {
  private final LinkTargets targets;
  private final boolean lasting;
  private final List<ElementTables> usual = new ArrayList<>();
  private boolean readsEntryKeys;
  private int keys;

  SelectorLinker(LinkTargets targets, boolean lasting) {
    this.targets = targets;
    this.lasting = lasting;
  }

  ScanIndex index(Condition condition) {
    Selector selector = link(condition);
    return new ScanIndex(selector, usual, lasting, readsEntryKeys);
  }

  private Selector link(Condition condition) {
    if (condition instanceof Condition.Match match) {
      return match.isDeferred()
          ? new Selector.Deferred(keys, targets.link(match.key()), match(match))
          : match(match);
    } else if (condition instanceof Condition.Passes passes) {
      return new Selector.Passing(tables(Relation.EQUAL, passes.test()));
    } else if (condition instanceof Condition.Given) {
      return new Selector.Given(keys++);
    } else if (condition instanceof Condition.AnyOf any) {
      return new Selector.AnyOf(linkAll(any.alternatives()));
    }
    return allOf(condition.conjuncts());
  }

  private List<Selector> linkAll(List<Condition> conditions) {
    List<Selector> linked = new ArrayList<>();
    conditions.forEach(condition -> linked.add(link(condition)));
    return linked;
  }

  private ElementTables tables(Relation relation, Projection projection) {
    ElementTables tables = targets.tables(relation, projection, lasting);
    usual.add(tables);
    readsEntryKeys |= projection.readsEntryKey();
    return tables;
  }

  private Selector match(Condition.Match match) {
    ElementTables tables = tables(match.relation(), match.ofElement());
    Projection ofEach = match.ofEachInKey();
    return ofEach == null
        ? new Selector.ByKey(
            tables, keys++, match.isPlainEquality() && match.ofElement().equals(Projection.VALUE))
        : new Selector.ByEachInKey(tables, keys++, targets.link(ofEach));
  }

  /** The plain equalities at the start share a table, since each alone may match many elements. */
  private Selector allOf(List<Condition> conjuncts) {
    int from = keys;
    int firstTable = usual.size();
    List<Selector> parts = linkAll(conjuncts);
    List<Condition.Match> equalities =
        conjuncts.stream()
            .takeWhile(part -> part instanceof Condition.Match match && match.isPlainEquality())
            .map(Condition.Match.class::cast)
            .toList();
    if (equalities.size() > 1) {
      // Each has a table of its own too, which is asked only while some key is unknown.
      usual.subList(firstTable, firstTable + equalities.size()).clear();
      List<Selector> joined = parts.subList(0, equalities.size());
      Selector together =
          new Selector.ByKeys(
              tables(Relation.EQUAL, Projection.joined(equalities)),
              from,
              from + equalities.size(),
              new Selector.AllOf(List.copyOf(joined)));
      joined.clear();
      parts.add(0, together);
    }
    return parts.size() == 1 ? parts.get(0) : new Selector.AllOf(parts);
  }
}
