package dev.regate.internal.language.optimize;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.Plans;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.Shape;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Folds constants, drops copies between slots, and finds what each path under data leads to. */
final class Simplifier {
  private final RuleTree tree;
  private final Overrides overrides;
  private final UnaryOperator<Expr> simplifyingExpr = this::expr;
  private final UnaryOperator<Block> simplifyingBlock = this::block;
  private final Function<DocumentNode, @Nullable RegoValue> constantRules;
  private final Function<Expr.Call, @Nullable RegoValue> constantCalls;

  /** One instance of each string, so that a thousand rules keep few of them in the CPU's cache. */
  private final Map<String, Expr> strings = new HashMap<>();

  /** The slots that only repeat a constant or another slot. */
  private Map<Integer, Expr> copies = new HashMap<>();

  Simplifier(
      RuleTree tree,
      Overrides overrides,
      Function<DocumentNode, @Nullable RegoValue> constantRules,
      Function<Expr.Call, @Nullable RegoValue> constantCalls) {
    this.tree = tree;
    this.overrides = overrides;
    this.constantRules = constantRules;
    this.constantCalls = constantCalls;
  }

  /** Takes the block of a whole procedure. It may be called again while it runs. */
  Block procedure(Block block) {
    return scoped(Map.of(), () -> block(block));
  }

  private Block block(Block block) {
    return scoped(copies, () -> Plans.withBody(block, body(block.body()), simplifyingExpr));
  }

  private <T> T scoped(Map<Integer, Expr> known, Supplier<T> rewrite) {
    Map<Integer, Expr> outer = copies;
    copies = new HashMap<>(known);
    T rewritten = rewrite.get();
    copies = outer;
    return rewritten;
  }

  private List<Instruction> body(List<Instruction> body) {
    List<Instruction> out = new ArrayList<>();
    for (Instruction written : body) {
      // What a with binds stays bound after it.
      Instruction instruction =
          Plans.map(
              written,
              simplifyingExpr,
              inner ->
                  Plans.slotsSet(written).isEmpty()
                      ? scoped(copies, () -> body(inner))
                      : body(inner));
      if (instruction instanceof Instruction.Assign assign
          && (assign.value() instanceof Expr.Constant || assign.value() instanceof Expr.Slot)) {
        copies.put(assign.slot(), assign.value());
      } else if (instruction instanceof Instruction.NotFalse test
          && test.value() instanceof Expr.Call call
          && call.function().equals(List.of("equal"))
          && !overrides.covers(call)) {
        out.add(new Instruction.Equal(call.arguments().get(0), call.arguments().get(1)));
      } else if (!alwaysHolds(instruction)) {
        out.add(instruction);
      }
    }
    return out;
  }

  private static boolean alwaysHolds(Instruction instruction) {
    return instruction instanceof Instruction.NotFalse test
        && test.value() instanceof Expr.Constant constant
        && !constant.value().equals(RegoBoolean.FALSE);
  }

  Expr expr(Expr written) {
    Expr expr = Plans.map(written, simplifyingExpr, simplifyingBlock);
    if (expr instanceof Expr.Slot slot) {
      return copies.getOrDefault(slot.index(), slot);
    } else if (expr instanceof Expr.Constant constant
        && constant.value() instanceof RegoString text) {
      return strings.computeIfAbsent(text.asString(), Simplifier::pooled);
    } else if (expr instanceof Expr.Lookup lookup) {
      return lookup(lookup.collection(), lookup.path());
    } else if (expr instanceof Expr.Document document) {
      return document(document);
    } else if (expr instanceof Expr.Call call && !overrides.covers(call)) {
      RegoValue result = constantCalls.apply(call);
      return result == null ? call : new Expr.Constant(result);
    }
    return expr;
  }

  /** A short string may be a key, and then compares with the keys of objects by identity. */
  private static Expr pooled(String text) {
    return new Expr.Constant(
        text.length() > Shape.LONGEST_NAME_CACHED
            ? RegoString.of(text)
            : RegoString.interned(text));
  }

  private static Expr lookup(Expr collection, List<Expr> path) {
    if (!path.isEmpty()
        && collection instanceof Expr.Constant known
        && path.get(0) instanceof Expr.Constant key) {
      RegoValue found = known.value().get(key.value());
      if (found != null) {
        return lookup(new Expr.Constant(found), path.subList(1, path.size()));
      }
    }
    return Expr.lookup(collection, path);
  }

  private Expr document(Expr.Document document) {
    List<Expr> path = document.path();
    DocumentNode node = tree.root();
    int depth = 0;
    while (node.kind() == DocumentNode.Kind.NAMESPACE) {
      if (depth == path.size() || !(path.get(depth++) instanceof Expr.Constant key)) {
        return document;
      }
      node = node.children().get(key.value());
      if (node == null) {
        return new Expr.Stored(path);
      }
    }
    if (overrides.covers(node)) {
      return document;
    }
    List<Expr> below = path.subList(depth, path.size());
    if (node.kind() != DocumentNode.Kind.COMPLETE) {
      return new Expr.Rules(node, below);
    }
    RegoValue constant = constantRules.apply(node);
    return lookup(
        constant == null ? new Expr.Rules(node, List.of()) : new Expr.Constant(constant), below);
  }
}
