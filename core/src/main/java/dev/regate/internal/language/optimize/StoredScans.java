package dev.regate.internal.language.optimize;

import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.plan.Block;
import dev.regate.internal.language.plan.Expr;
import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.PlannedDocument;
import dev.regate.internal.language.plan.PlannedRule;
import dev.regate.internal.language.value.PathPattern;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoString;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds where in the base data the indexed scans will run, so that their indexes can be built
 * before any decision needs them. In
 *
 * <pre>
 * tenant := data.tenants[input.tenant]
 * some row in tenant.rows
 * row.user == input.user
 * </pre>
 *
 * that is {@code tenants[_].rows}.
 */
public final class StoredScans {
  /** So many rules in a row that only name a part of the data are followed. */
  private static final int MOST_ALIASES = 4;

  private final Function<DocumentNode, PlannedDocument> plans;
  private final BiConsumer<PathPattern, Instruction.Filter> found;
  private final int aliases;
  private final Map<Integer, @Nullable PathPattern> slots = new HashMap<>();

  private StoredScans(
      Function<DocumentNode, PlannedDocument> plans,
      BiConsumer<PathPattern, Instruction.Filter> found,
      int aliases) {
    this.plans = plans;
    this.found = found;
    this.aliases = aliases;
  }

  /** Takes optimized plans, and gives the path and the filter of each such scan. */
  public static void find(
      RuleTree tree,
      Function<DocumentNode, PlannedDocument> plans,
      BiConsumer<PathPattern, Instruction.Filter> found) {
    for (DocumentNode node : tree.nodes()) {
      plans
          .apply(node)
          .procedures()
          .forEach(branch -> new StoredScans(plans, found, 0).follow(branch.block()));
    }
  }

  /** Returns the path of the block's value, or null if that is no part of the data. */
  private @Nullable PathPattern follow(Block block) {
    new PlanWalk(expr -> {}, this::pass).over(block);
    return path(block.value());
  }

  private void pass(Instruction line) {
    if (line instanceof Instruction.Assign assign) {
      slots.put(assign.slot(), path(assign.value()));
    } else if (line instanceof Instruction.AssignShaped assign) {
      slots.put(assign.slot(), path(assign.value()));
    } else if (line instanceof Instruction.Every every) {
      pass(every.domain());
    } else if (line instanceof Instruction.Scan scan) {
      PathPattern path = path(scan.collection());
      Instruction.Filter filter = scan.filter();
      slots.put(scan.valueSlot(), path == null ? null : path.then(Optional.empty()));
      if (path != null && filter != null && filter.lasting()) {
        found.accept(path, filter);
      }
    }
  }

  private @Nullable PathPattern path(Expr expr) {
    if (expr instanceof Expr.Stored stored) {
      return below(PathPattern.ROOT, stored.path());
    } else if (expr instanceof Expr.Lookup lookup) {
      return below(path(lookup.collection()), lookup.path());
    } else if (expr instanceof Expr.Slot slot) {
      return slots.get(slot.index());
    } else if (expr instanceof Expr.Once once) {
      return path(once.value());
    } else if (expr instanceof Expr.Kept kept) {
      return path(kept.value());
    } else if (expr instanceof Expr.Call call && call.function().equals(List.of("object.get"))) {
      return below(path(call.arguments().get(0)), keys(call.arguments().get(1)));
    }
    return expr instanceof Expr.Rules rules ? below(alias(rules.node()), rules.path()) : null;
  }

  /** {@code object.get} takes an array for a path. */
  private static List<Expr> keys(Expr key) {
    if (key instanceof Expr.Constant constant && constant.value() instanceof RegoArray path) {
      return path.elements().stream().<Expr>map(Expr.Constant::new).toList();
    }
    return key instanceof Expr.MakeSequence path ? path.elements() : List.of(key);
  }

  /** Follows a rule such as {@code rows := data.rows}. */
  private @Nullable PathPattern alias(DocumentNode node) {
    List<PlannedRule> rules = plans.apply(node).rules();
    return aliases < MOST_ALIASES && node.kind() == DocumentNode.Kind.COMPLETE && rules.size() == 1
        ? new StoredScans(plans, (path, filter) -> {}, aliases + 1)
            .follow(rules.get(0).branches().get(0).block())
        : null;
  }

  private static @Nullable PathPattern below(@Nullable PathPattern start, List<Expr> keys) {
    PathPattern path = start;
    for (int i = 0; path != null && i < keys.size(); i++) {
      path =
          path.then(
              keys.get(i) instanceof Expr.Constant key
                  ? Optional.of(
                      key.value() instanceof RegoString name
                          ? name.asString()
                          : key.value().toString())
                  : Optional.empty());
    }
    return path;
  }
}
