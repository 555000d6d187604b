package dev.regate.internal.language.eval;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.collection.OptimizerBuiltins;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Condition;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.plan.Projection;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** All that linked code refers to directly: documents, built-ins and the indexes of scans. */
final class LinkTargets {
  final DataReader data;
  private final RuleTree tree;
  private final Map<List<RegoValue>, PackageChoice> choices = new ConcurrentHashMap<>();
  private final Map<Expr.Kept, Keeper<RegoValue>> keepers =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private final Map<Expr.Kept, KeyedKeeper> keyedKeepers =
      Collections.synchronizedMap(new IdentityHashMap<>());
  private final List<Document> documents = new ArrayList<>();
  private final Builtins available;
  private final Map<String, LinkedBuiltin> builtins = new ConcurrentHashMap<>();
  private final Map<List<Object>, ElementTables> tables = new ConcurrentHashMap<>();
  private final Map<List<Object>, HolderIndex> holderIndexes = new ConcurrentHashMap<>();

  LinkTargets(RuleTree tree, Builtins available) {
    this.tree = tree;
    // Packages and functions are seldom read as values, so they go last and spare an environment
    // pages.
    int rules = 0;
    int others = tree.nodes().size();
    for (DocumentNode node : tree.nodes()) {
      int id =
          switch (node.kind()) {
            case NAMESPACE, FUNCTION -> --others;
            case COMPLETE, SET, PARTIAL_OBJECT -> rules++;
          };
      documents.add(new Document(node, id));
    }
    for (DocumentNode node : tree.nodes()) {
      node.children()
          .forEach(
              (key, child) ->
                  document(node).children.put(ValuePaths.interned(key), document(child)));
    }
    this.available = new OptimizerBuiltins(available);
    this.data = new DataReader(document(tree.root()));
  }

  Document document(DocumentNode node) {
    return documents.get(node.id());
  }

  /** Returns the document at exactly this path, if there is one. */
  @Nullable Document document(List<RegoValue> path) {
    DocumentNode node = tree.find(path);
    return node == null ? null : document(node);
  }

  /** The tree and the bytecode of a rule share what they keep. */
  Keeper<RegoValue> keeper(Expr.Kept kept) {
    return keepers.computeIfAbsent(kept, absent -> new Keeper<>(kept.reads()));
  }

  KeyedKeeper keyedKeeper(Expr.Kept kept) {
    return keyedKeepers.computeIfAbsent(
        kept, absent -> new KeyedKeeper(kept.reads(), kept.value() instanceof Expr.Comprehension));
  }

  /** Reads that differ only in their key share one table of packages. */
  PackageChoice choice(List<Expr> path, int keyPosition) {
    List<Expr> steps = new ArrayList<>(path);
    steps.set(keyPosition, new Expr.Constant(RegoNull.NULL));
    return choices.computeIfAbsent(
        Objects.requireNonNull(Plans.constants(steps)),
        names -> new PackageChoice(data, document(tree.root()), names, keyPosition));
  }

  Callee callee(List<String> name) {
    DocumentNode node = tree.named(name);
    return node == null ? builtin(name.get(0)) : document(node);
  }

  private LinkedBuiltin builtin(String name) {
    Builtin builtin = Objects.requireNonNull(available.get(name), name);
    return builtins.computeIfAbsent(name, absent -> new LinkedBuiltin(builtin));
  }

  ScanIndex index(Instruction.Filter filter) {
    return new SelectorLinker(this, filter.lasting()).index(filter.condition());
  }

  /** Scans that test the same of an element share their tables, whatever their keys. */
  ElementTables tables(Condition.Relation relation, Projection projection, boolean lasting) {
    return tables.computeIfAbsent(
        List.of(relation, projection, spellings(projection), lasting),
        absent -> new ElementTables(relation, link(projection), lasting));
  }

  HolderIndex index(Expr.Holders holders) {
    Projection projection = holders.ofElement();
    // By the path's text, since in base data 1 and 1.0 lead to different entries.
    return holderIndexes.computeIfAbsent(
        List.of(holders.within().toString(), projection, spellings(projection)),
        absent -> new HolderIndex(holders.within(), link(projection)));
  }

  LinkedProjection link(Projection projection) {
    return new LinkedProjection(projection, this::link);
  }

  Node link(Expr expr) {
    return new TreeBuilder(this, false).node(expr);
  }

  /** 1 and 1.0 are equal, but a built-in may write them differently. */
  private static List<String> spellings(Projection projection) {
    List<String> spellings = new ArrayList<>();
    PlanWalk walk =
        new PlanWalk(
            expr -> {
              if (expr instanceof Expr.Constant constant) {
                spellings.add(constant.value().toString());
              }
            },
            instruction -> {});
    projection.scans().forEach(walk::over);
    projection.parts().forEach(walk::over);
    return spellings;
  }
}
