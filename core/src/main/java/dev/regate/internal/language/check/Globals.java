package dev.regate.internal.language.check;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.builtin.Operation;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoString;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a name means in a module when no variable has it: a rule, an import or a function. */
final class Globals {
  /** A function: {@code [data, a, f]} with its node, or a built-in's whole name with none. */
  record Callee(List<String> name, int arity, @Nullable DocumentNode node) {
    boolean isBuiltin(String builtin) {
      return name.equals(List.of(builtin));
    }
  }

  private final RuleTree tree;
  private final Builtins builtins;
  private final @Nullable List<String> packagePath;
  private final Map<String, RegoModule.Import> imports;
  private final Findings findings;

  /** The package is null for an ad-hoc query. */
  Globals(
      RuleTree tree,
      Builtins builtins,
      @Nullable List<String> packagePath,
      Map<String, RegoModule.Import> imports,
      Findings findings) {
    this.tree = tree;
    this.builtins = builtins;
    this.packagePath = packagePath;
    this.imports = imports;
    this.findings = findings;
  }

  RuleTree tree() {
    return tree;
  }

  /** Returns the path from {@code data} or {@code input} that a name stands for, if any. */
  @Nullable List<String> expand(String name) {
    RegoModule.Import imported = imports.get(name);
    if (imported != null) {
      findings.usedImports.add(imported);
      return imported.path();
    }
    if (packagePath != null && tree.definesRule(packagePath, name)) {
      return Terms.concat(Terms.concat(List.of("data"), packagePath), List.of(name));
    }
    return CheckedVariables.isRoot(name) ? List.of(name) : null;
  }

  /** Returns the function of a name. A complete rule counts as one with no arguments. */
  @Nullable Callee callee(List<String> written) {
    List<String> name = fullName(written);
    if (name == null) {
      Builtin builtin = builtins.get(String.join(".", written));
      return builtin == null ? null : new Callee(List.of(builtin.name()), builtin.arity(), null);
    }
    DocumentNode node = tree.named(name);
    if (node == null
        || (node.kind() != DocumentNode.Kind.FUNCTION
            && node.kind() != DocumentNode.Kind.COMPLETE)) {
      return null;
    }
    return new Callee(name, node.arity(), node);
  }

  private @Nullable List<String> fullName(List<String> written) {
    List<String> start = expand(written.get(0));
    return start == null ? null : Terms.concat(start, written.subList(1, written.size()));
  }

  void reportUndefined(Term.Call call) {
    List<String> name = fullName(call.function());
    if (name != null && tree.mayBeBroken(name)) {
      findings.giveUp();
      return;
    }
    String written = String.join(".", call.function());
    String advice = "";
    if (builtins.get(written) != null) {
      advice = ": the rule or import `" + call.function().get(0) + "` hides the built-in";
    } else if (findings.hasFewProblems()) {
      advice =
          Spelling.similar(written, functionNames(call.function(), name))
              .map(similar -> "; did you mean " + similar + "?")
              .orElse("");
    }
    findings.add(ErrorCode.TYPE, call.location(), "undefined function " + written + advice);
  }

  /** Returns the functions beside where a missing one would be, named as the call would. */
  private Stream<String> functionNames(List<String> written, @Nullable List<String> fullName) {
    DocumentNode parent = null;
    if (fullName != null) {
      parent = fullName.size() == 1 ? null : tree.named(fullName.subList(0, fullName.size() - 1));
    } else if (packagePath != null && written.size() == 1) {
      parent = tree.named(Terms.concat(List.of("data"), packagePath));
    }
    String prefix =
        written.stream()
            .limit(written.size() - 1L)
            .map(part -> part + ".")
            .collect(Collectors.joining());
    return Stream.concat(
        Stream.ofNullable(parent)
            .flatMap(node -> node.children.entrySet().stream())
            .filter(child -> child.getValue().kind() == DocumentNode.Kind.FUNCTION)
            .filter(child -> child.getKey() instanceof RegoString)
            .map(child -> prefix + child.getKey().asString()),
        builtins.names().stream().filter(name -> !name.startsWith("internal.")));
  }

  void requireAvailable(Callee callee, Location location) {
    Builtin builtin = builtin(callee);
    if (builtin != null && builtin.operation() instanceof Operation.Unavailable unavailable) {
      findings.add(ErrorCode.TYPE, location, builtin.name() + " " + unavailable.reason());
    }
  }

  void requireCurrent(Callee callee, Location location) {
    Builtin builtin = builtin(callee);
    if (builtin != null
        && builtin.is(Builtin.Trait.DEPRECATED)
        && findings.applies(Findings.Level.V1)) {
      findings.add(
          ErrorCode.TYPE,
          location,
          "the deprecated built-in " + builtin.name() + " is not in Rego v1");
    }
  }

  private @Nullable Builtin builtin(Callee callee) {
    return callee.node() == null ? builtins.get(callee.name().get(0)) : null;
  }
}
