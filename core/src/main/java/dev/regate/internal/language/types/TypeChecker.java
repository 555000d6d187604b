package dev.regate.internal.language.types;

import dev.regate.Value;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The types of all rules. It does not change once built, so any thread may check a query. */
public final class TypeChecker {
  /** Whether empty literals and the operands of {@code in} have types, as in the newest OPA. */
  final boolean strict;

  private final RuleTree tree;
  private final Function<Clause, DocumentTypes> documents;

  /** A rule that is no function has no parameters. */
  private final Map<DocumentNode, Signature> rules = new HashMap<>();

  private final Map<DocumentNode, Type> namespaces = new HashMap<>();

  /** Of the user's built-ins. */
  private final Map<String, Signature> declared = new HashMap<>();

  private TypeChecker(
      RuleTree tree, Builtins builtins, Function<Clause, DocumentTypes> documents, boolean strict) {
    this.documents = documents;
    for (Builtin builtin : builtins.added()) {
      String signature = builtin.signature();
      if (signature != null) {
        declared.put(builtin.name(), Signatures.parse(signature));
      }
    }
    this.strict = strict;
    this.tree = tree;
    for (DocumentNode node : tree.nodes()) {
      if (node.kind() == DocumentNode.Kind.NAMESPACE) {
        namespaces.put(node, namespace(node));
      }
    }
  }

  /**
   * Reports the type errors in rules against which nothing else has been reported.
   *
   * @param clauses for each node, those of all its definitions, defaults and {@code else} included
   */
  public static TypeChecker check(
      RuleTree tree,
      Builtins builtins,
      Map<DocumentNode, List<Clause>> clauses,
      Problems problems) {
    return check(tree, builtins, clauses, clause -> DocumentTypes.UNKNOWN, problems);
  }

  static TypeChecker check(
      RuleTree tree,
      Builtins builtins,
      Map<DocumentNode, List<Clause>> clauses,
      Function<Clause, DocumentTypes> documents,
      Problems problems) {
    return new TypeChecker(tree, builtins, documents, false).checkRules(clauses, problems);
  }

  /** As the usual check, with the errors that only the newest OPA finds. */
  public static void checkStrictly(
      RuleTree tree,
      Builtins builtins,
      Map<DocumentNode, List<Clause>> clauses,
      Problems problems) {
    new TypeChecker(tree, builtins, clause -> DocumentTypes.UNKNOWN, true)
        .checkRules(clauses, problems);
  }

  private TypeChecker checkRules(Map<DocumentNode, List<Clause>> clauses, Problems problems) {
    for (DocumentNode node : RuleOrder.usedBeforeUsers(tree, clauses)) {
      int before = problems.count();
      Signature signature = infer(node, clauses.getOrDefault(node, List.of()), problems);
      // A faulty rule has no type, so that its users are not reported as well.
      if (problems.count() == before) {
        rules.put(node, signature);
      }
    }
    return this;
  }

  /** Reports the type errors in an ad-hoc query. */
  public void checkQuery(Clause query, Problems problems) {
    new BodyChecker(this, documents.apply(query), problems).check(query);
  }

  private Signature infer(DocumentNode node, List<Clause> clauses, Problems problems) {
    List<Signature> signatures = new ArrayList<>();
    List<List<Type>> entries = new ArrayList<>();
    for (Clause clause : clauses) {
      BodyChecker body = new BodyChecker(this, documents.apply(clause), problems);
      signatures.add(body.check(clause));
      entries.add(Terms.map(Terms.concat(clause.keys(), List.of(clause.value())), body::typeOf));
    }
    Signature all = Signature.union(signatures);
    Type type =
        switch (node.kind()) {
          case SET -> new Type.SetOf(all.result());
          case PARTIAL_OBJECT -> holdsOnlySingleValues(node) ? nested(entries, 0) : Type.OBJECT;
          case COMPLETE, FUNCTION, NAMESPACE -> all.result();
        };
    return new Signature(all.parameters(), Types.bounded(type));
  }

  private static boolean holdsOnlySingleValues(DocumentNode node) {
    return node.children().isEmpty()
        && node.definitions().stream()
            .noneMatch(each -> each.rule().kind() == Rule.Kind.MULTI_VALUE);
  }

  /** Returns the type at a depth of the object that has entries of these keys, then a value. */
  private static Type nested(List<List<Type>> entries, int depth) {
    if (depth > Types.MAX_DEPTH) {
      return Type.ANY;
    }
    List<Type> alternatives = new ArrayList<>();
    List<List<Type>> deeper = new ArrayList<>();
    for (List<Type> entry : entries) {
      if (entry.size() == depth + 1) {
        alternatives.add(entry.get(depth));
      } else {
        deeper.add(entry);
      }
    }
    if (!deeper.isEmpty()) {
      Type key = Types.union(deeper.stream().map(entry -> entry.get(depth)).toList());
      alternatives.add(Types.object(key, nested(deeper, depth + 1)));
    }
    return Types.union(alternatives);
  }

  /** Returns the signature of a rule or a built-in. A user's built-in may have none. */
  @Nullable Signature function(List<String> name) {
    DocumentNode node = tree.named(name);
    if (node != null) {
      return rules.get(node);
    }
    Signature standard = Signatures.of(name.get(0));
    return standard == null ? declared.get(name.get(0)) : standard;
  }

  /** Follows the constant keys of a path under {@code data} to the first rule, or while it can. */
  static DocumentNode descend(RuleTree tree, List<Term> path) {
    DocumentNode node = tree.root();
    for (Term key : path) {
      DocumentNode child =
          key instanceof Term.Scalar scalar ? node.children().get(scalar.value()) : null;
      if (child == null || node.kind() != DocumentNode.Kind.NAMESPACE) {
        break;
      }
      node = child;
    }
    return node;
  }

  DocumentNode descend(List<Term> path) {
    return descend(tree, path);
  }

  /** Returns the type of the document at a node, of which the rest of a path is then read. */
  Type document(DocumentNode node, List<Term> rest) {
    if (node.kind() != DocumentNode.Kind.NAMESPACE) {
      Signature rule = rules.get(node);
      return rule == null || !rule.parameters().isEmpty() ? Type.ANY : rule.result();
    }
    // A constant key that names no rule may name any data.
    boolean leavesRules = !rest.isEmpty() && !(rest.get(0) instanceof Term.Name);
    return leavesRules ? Type.ANY : namespaces.getOrDefault(node, Type.ANY);
  }

  private static Type namespace(DocumentNode node) {
    Set<Value.Kind> kinds = EnumSet.of(Value.Kind.STRING);
    boolean hasRules = false;
    for (Map.Entry<RegoValue, DocumentNode> child : node.children().entrySet()) {
      kinds.add(child.getKey().kind());
      hasRules |= child.getValue().kind() != DocumentNode.Kind.NAMESPACE;
    }
    List<Type> keys = new ArrayList<>();
    for (Value.Kind kind : kinds) {
      keys.add(new Type.Scalar(kind));
    }
    return hasRules ? Types.object(Types.union(keys), Type.ANY) : Type.ANY;
  }
}
