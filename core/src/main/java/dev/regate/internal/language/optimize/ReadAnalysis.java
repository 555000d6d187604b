package dev.regate.internal.language.optimize;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.Reads;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Works out what code reads of the input and the data, through all the rules and functions that it
 * may run. The code must have no {@code with}, and nothing that one replaces.
 */
final class ReadAnalysis {
  private final RuleTree tree;
  private final Map<DocumentNode, PlannedDocument> plans;
  private final Map<DocumentNode, Reads> documents = new HashMap<>();
  private int depth;

  ReadAnalysis(RuleTree tree, Map<DocumentNode, PlannedDocument> plans) {
    this.tree = tree;
    this.plans = plans;
  }

  Reads of(Expr expr) {
    return sum(walk -> walk.over(expr));
  }

  /** Returns what the rules at and below a node read. */
  Reads ofDocument(DocumentNode node) {
    Reads known = documents.get(node);
    if (known != null || depth == EffectAnalysis.DEEPEST_CHAIN) {
      return known == null ? Reads.ALL : known;
    }
    // For a rule that leads back to its own object.
    documents.put(node, Reads.ALL);
    depth++;
    PlannedDocument plan = Objects.requireNonNull(plans.get(node));
    Reads reads = sum(walk -> plan.procedures().forEach(branch -> walk.over(branch.block())));
    for (DocumentNode child : node.children().values()) {
      reads = child.kind() == DocumentNode.Kind.FUNCTION ? reads : reads.and(ofDocument(child));
    }
    depth--;
    documents.put(node, reads);
    return reads;
  }

  private Reads sum(Consumer<PlanWalk> code) {
    List<Expr> exprs = new ArrayList<>();
    code.accept(new PlanWalk(exprs::add, instruction -> {}));
    Reads reads = Reads.NONE;
    for (int i = 0; i < exprs.size(); i++) {
      if (exprs.get(i) instanceof Expr.Lookup lookup && lookup.collection() instanceof Expr.Input) {
        reads = reads.and(ofInput(lookup.path()));
        // The walk shows that input next, and it is not read whole.
        i++;
      } else {
        reads = reads.and(own(exprs.get(i)));
      }
    }
    return reads;
  }

  /** Returns what one expression reads, apart from its operands. */
  Reads own(Expr expr) {
    if (expr instanceof Expr.Input) {
      return ofInput(List.of());
    } else if (expr instanceof Expr.Stored stored) {
      return ofData(stored.path());
    } else if (expr instanceof Expr.Document document) {
      return ofData(document.path());
    } else if (expr instanceof Expr.DocumentKeys keys) {
      return ofData(keys.path());
    } else if (expr instanceof Expr.Rules rules) {
      return ofDocument(rules.node());
    } else if (expr instanceof Expr.Member member) {
      return ofDocument(member.node());
    }
    DocumentNode function = expr instanceof Expr.Call call ? tree.named(call.function()) : null;
    return function == null ? Reads.NONE : ofDocument(function);
  }

  private static Reads ofInput(List<Expr> path) {
    return new Reads(Set.of(names(path)), Set.of());
  }

  private Reads ofData(List<Expr> path) {
    List<RegoValue> names = names(path);
    DocumentNode node = tree.root();
    for (int i = 0;
        i < names.size() && node != null && node.kind() == DocumentNode.Kind.NAMESPACE;
        i++) {
      node = node.children().get(names.get(i));
    }
    Reads stored = new Reads(Set.of(), Set.of(names));
    return node == null ? stored : stored.and(ofDocument(node));
  }

  /** Returns the constant strings that a path starts with. */
  static List<RegoValue> names(List<Expr> path) {
    List<RegoValue> names = new ArrayList<>();
    for (Expr key : path) {
      if (!(key instanceof Expr.Constant constant && constant.value() instanceof RegoString name)) {
        break;
      }
      names.add(name);
    }
    return List.copyOf(names);
  }
}
