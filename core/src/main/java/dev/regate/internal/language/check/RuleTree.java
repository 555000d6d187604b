package dev.regate.internal.language.check;

import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All rules, arranged by the documents that they define. */
public final class RuleTree {
  private final List<DocumentNode> nodes = new ArrayList<>(List.of(new DocumentNode(0, List.of())));
  private final Map<List<String>, Set<String>> ruleNamesByPackage = new HashMap<>();

  private final Set<List<String>> broken = new HashSet<>();
  private final List<RegoModule> modules;
  private final Annotations annotations;
  private final ProviderNames providers;

  public RuleTree(List<RegoModule> modules) {
    this(modules, ProviderNames.NONE);
  }

  public RuleTree(List<RegoModule> modules, ProviderNames providers) {
    this.providers = providers;
    this.modules = List.copyOf(modules);
    Map<Location, DocumentNode> nodesOfRules = new HashMap<>();
    for (RegoModule module : modules) {
      DocumentNode packageNode = root();
      for (String part : module.packagePath()) {
        packageNode = child(packageNode, RegoString.of(part));
      }
      Set<String> names =
          ruleNamesByPackage.computeIfAbsent(module.packagePath(), unused -> new HashSet<>());
      for (Rule rule : module.rules()) {
        names.add(rule.name());
        nodesOfRules.put(rule.location(), add(packageNode, module, rule));
      }
      for (String name : module.brokenNames()) {
        names.add(name);
        broken.add(Terms.concat(module.packagePath(), List.of(name)));
      }
    }
    this.annotations = new Annotations(modules, nodesOfRules);
  }

  private DocumentNode add(DocumentNode packageNode, RegoModule module, Rule rule) {
    DocumentNode node = child(packageNode, RegoString.of(rule.name()));
    List<Term> path = rule.path();
    int constant = 0;
    while (constant < path.size() && path.get(constant) instanceof Term.Scalar key) {
      node = child(node, key.value());
      constant++;
    }
    node.definitions.add(
        new DocumentNode.Definition(module, rule, path.subList(constant, path.size())));
    return node;
  }

  private DocumentNode child(DocumentNode parent, RegoValue key) {
    DocumentNode child = parent.children.get(key);
    if (child == null) {
      child =
          new DocumentNode(nodes.size(), List.copyOf(Terms.concat(parent.path(), List.of(key))));
      nodes.add(child);
      parent.children.put(key, child);
    }
    return child;
  }

  public List<RegoModule> modules() {
    return modules;
  }

  public Annotations annotations() {
    return annotations;
  }

  public ProviderNames providers() {
    return providers;
  }

  public DocumentNode root() {
    return nodes.get(0);
  }

  public List<DocumentNode> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  /** Returns the node at exactly this path, if there is one. */
  public @Nullable DocumentNode find(List<? extends RegoValue> path) {
    DocumentNode node = root();
    for (int i = 0; node != null && i < path.size(); i++) {
      node = node.children.get(path.get(i));
    }
    return node;
  }

  /** Returns the node that a name such as {@code [data, a, f]} leads to, if there is one. */
  public @Nullable DocumentNode named(List<String> name) {
    return name.get(0).equals("data")
        ? find(name.stream().skip(1).map(RegoString::of).toList())
        : null;
  }

  /** Returns whether a path under {@code data} has no rule or provider at, above or below it. */
  public boolean isBaseData(List<RegoValue> path) {
    DocumentNode node = root();
    for (int i = 0; i < path.size() && node.kind() == DocumentNode.Kind.NAMESPACE; i++) {
      node = node.children.get(path.get(i));
      if (node == null) {
        return !providers.contains(path.get(0));
      }
    }
    return false;
  }

  /** Returns whether text with a parse error may define a name such as {@code [data, a, f]}. */
  boolean mayBeBroken(List<String> name) {
    return !broken.isEmpty()
        && IntStream.rangeClosed(1, name.size())
            .anyMatch(end -> broken.contains(name.subList(1, end)));
  }

  /** Returns the function that a path under {@code data} ends at or passes through, if any. */
  @Nullable DocumentNode functionAlong(List<Term> path) {
    DocumentNode node = root();
    for (Term key : path) {
      node = key instanceof Term.Scalar constant ? node.children.get(constant.value()) : null;
      if (node == null || node.kind() == DocumentNode.Kind.FUNCTION) {
        return node;
      }
    }
    return null;
  }

  boolean definesRule(List<String> packagePath, String name) {
    return ruleNamesByPackage.getOrDefault(packagePath, Set.of()).contains(name);
  }

  /** Returns whether a path under {@code data} can end at a node that has nodes below it. */
  public boolean mayBranchAt(List<Term> path) {
    return ends(path, unused -> {}).stream().anyMatch(node -> !node.children.isEmpty());
  }

  /** Returns the rules that may run when a path under {@code data} is read. */
  List<Dependencies.Use> rulesBehind(List<Term> path) {
    int length = path.size();
    // Keys that could be anything narrow nothing down, unless a constant follows them.
    while (length > 0 && !(path.get(length - 1) instanceof Term.Scalar)) {
      length--;
    }
    List<DocumentNode> passed = new ArrayList<>();
    List<DocumentNode> ends = ends(path.subList(0, length), passed::add);
    return Stream.concat(
            passed.stream()
                .filter(
                    node ->
                        node.kind() != DocumentNode.Kind.NAMESPACE
                            && node.kind() != DocumentNode.Kind.FUNCTION)
                .flatMap(node -> rulesAlong(path, node)),
            ends.stream().map(Dependencies.Use::atAndBelow))
        .toList();
  }

  /** Leaves out each definition whose head has another constant than the path at some place. */
  private static Stream<Dependencies.Use> rulesAlong(List<Term> path, DocumentNode node) {
    List<Term> below = path.subList(node.path().size(), path.size());
    List<DocumentNode.Definition> met =
        node.definitions.stream().filter(each -> mayMeet(each.keys(), below)).toList();
    return met.size() == node.definitions.size()
        ? Stream.of(Dependencies.Use.of(node))
        : Stream.concat(
            Stream.of(Dependencies.Use.noneOf(node)),
            met.stream().map(each -> Dependencies.Use.of(node, each)));
  }

  private static boolean mayMeet(List<Term> head, List<Term> path) {
    return IntStream.range(0, Math.min(head.size(), path.size()))
        .noneMatch(
            i ->
                head.get(i) instanceof Term.Scalar defined
                    && path.get(i) instanceof Term.Scalar read
                    && !defined.value().equals(read.value()));
  }

  private List<DocumentNode> ends(List<Term> path, Consumer<DocumentNode> passed) {
    List<DocumentNode> level = List.of(root());
    for (Term key : path) {
      List<DocumentNode> next = new ArrayList<>();
      for (DocumentNode node : level) {
        passed.accept(node);
        if (key instanceof Term.Scalar scalar) {
          Optional.ofNullable(node.children.get(scalar.value())).ifPresent(next::add);
        } else {
          next.addAll(node.children.values());
        }
      }
      level = next;
    }
    return level;
  }
}
