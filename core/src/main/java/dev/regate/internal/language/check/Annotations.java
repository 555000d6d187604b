package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.problem.LocatedProblem;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Annotation;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The METADATA of all modules, by what it applies to. */
public final class Annotations {
  private record Place(Annotation.Scope scope, List<? extends RegoValue> path) {}

  private record Link(List<? extends RegoValue> path, @Nullable Annotation annotation) {}

  private final Map<Location, List<Annotation>> ofRules = new HashMap<>();
  private final Map<Place, Annotation> ofPlaces = new HashMap<>();
  private final Map<Location, RegoObject> labels = new HashMap<>();
  private final List<LocatedProblem> faults = new ArrayList<>();

  /** The nodes are those of the rules, by where each rule is written. */
  Annotations(List<RegoModule> modules, Map<Location, DocumentNode> nodes) {
    for (RegoModule module : modules) {
      faults.addAll(module.metadata().faults());
      for (Annotation annotation : module.metadata().annotations()) {
        Rule rule = annotation.rule();
        if (rule == null) {
          add(packagePath(module), annotation);
        } else if (annotation.scope() == Annotation.Scope.RULE) {
          ofRules.computeIfAbsent(rule.location(), unused -> new ArrayList<>()).add(0, annotation);
        } else if (nodes.containsKey(rule.location())) {
          add(nodes.get(rule.location()).path(), annotation);
        }
      }
    }
    if (!ofRules.isEmpty() || !ofPlaces.isEmpty()) {
      nodes.values().stream().distinct().forEach(this::mergeLabels);
    }
  }

  private void mergeLabels(DocumentNode node) {
    for (DocumentNode.Definition definition : node.definitions()) {
      for (Rule.Branch branch : definition.rule().branches()) {
        List<Link> links = links(node, definition.module(), branch.location());
        ObjectBuilder merged = RegoObject.builder();
        // From the widest scope, so that the nearest has the last word.
        for (int i = links.size() - 1; i >= 0; i--) {
          Annotation annotation = links.get(i).annotation();
          if (annotation != null && annotation.fields().get("labels") instanceof RegoObject own) {
            merged.putAll(own);
          }
        }
        RegoObject all = merged.build();
        if (all.size() > 0) {
          labels.put(branch.location(), all);
        }
      }
    }
  }

  public boolean hasLabels() {
    return !labels.isEmpty();
  }

  /** Returns the labels of the rule's branch at a place, with those it inherits, if it has any. */
  public @Nullable RegoObject labels(Location branch) {
    return labels.get(branch);
  }

  private void add(List<? extends RegoValue> path, Annotation annotation) {
    Annotation earlier = ofPlaces.putIfAbsent(new Place(annotation.scope(), path), annotation);
    if (earlier != null) {
      String message = annotation.scope() + " annotation redeclared: " + earlier.location();
      faults.add(new LocatedProblem(ErrorCode.TYPE, message, annotation.location()));
    }
  }

  /** Reports the blocks that are malformed, misplaced or repeated. */
  public void reportFaults(Problems problems) {
    for (LocatedProblem fault : faults) {
      problems.add(fault.code(), fault.location(), fault.message());
    }
  }

  /** Returns the annotations that apply to a rule, from the nearest. */
  public List<Annotation> of(DocumentNode node, DocumentNode.Definition definition) {
    return links(node, definition.module(), definition.rule().location()).stream()
        .flatMap(link -> Stream.ofNullable(link.annotation()))
        .toList();
  }

  /** Returns what {@code rego.metadata.rule()} is in a branch. An {@code else} has none. */
  RegoValue rule(Location branch) {
    List<Annotation> own = ofRules.get(branch);
    return own == null ? RegoObject.empty() : own.get(0).fields();
  }

  /** Returns what {@code rego.metadata.chain()} is in a branch. */
  RegoValue chain(DocumentNode node, RegoModule module, Location branch) {
    List<RegoValue> chain = new ArrayList<>();
    for (Link link : links(node, module, branch)) {
      List<RegoValue> path =
          link.path().stream()
              .<RegoValue>map(
                  key -> key instanceof RegoString ? key : RegoString.of(key.toString()))
              .toList();
      ObjectBuilder entry = RegoObject.builder().put("path", RegoArray.copyOf(path));
      if (link.annotation() != null) {
        entry.put("annotations", link.annotation().fields());
      }
      chain.add(entry.build());
    }
    return RegoArray.copyOf(chain);
  }

  private List<Link> links(DocumentNode node, RegoModule module, Location branch) {
    List<Link> links = new ArrayList<>();
    ofRules.getOrDefault(branch, List.of()).forEach(own -> links.add(new Link(node.path(), own)));
    if (links.isEmpty()) {
      links.add(new Link(node.path(), null));
    }
    List<RegoString> packagePath = packagePath(module);
    link(links, Annotation.Scope.DOCUMENT, node.path());
    link(links, Annotation.Scope.PACKAGE, packagePath);
    for (int length = packagePath.size(); length > 0; length--) {
      link(links, Annotation.Scope.SUBPACKAGES, packagePath.subList(0, length));
    }
    return links;
  }

  private void link(List<Link> links, Annotation.Scope scope, List<? extends RegoValue> path) {
    Annotation annotation = ofPlaces.get(new Place(scope, path));
    if (annotation != null) {
      links.add(new Link(path, annotation));
    }
  }

  private static List<RegoString> packagePath(RegoModule module) {
    return module.packagePath().stream().map(RegoString::of).toList();
  }
}
