package dev.regate.internal.language.check;

import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.syntax.Rule;
import dev.regate.internal.language.syntax.Statement;
import dev.regate.internal.language.syntax.Term;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checks rules and queries, and turns them into clauses. A faulty one gives no clause. */
public final class Checker {
  private final RuleTree tree;
  private final Builtins builtins;
  private final Problems problems;
  private final Dependencies dependencies = new Dependencies();
  private final IdentityHashMap<RegoModule, Map<String, RegoModule.Import>> importsByModule =
      new IdentityHashMap<>();
  private boolean reportedAnnotations;

  public Checker(RuleTree tree, Builtins builtins, Problems problems) {
    this.tree = tree;
    this.builtins = builtins;
    this.problems = problems;
  }

  /** Returns a clause for the rule's own branch, then one for each {@code else}. */
  public List<Clause> rule(DocumentNode node, DocumentNode.Definition definition) {
    return rule(node, definition, new Findings(Findings.Level.of(definition.module()), problems));
  }

  List<Clause> rule(DocumentNode node, DocumentNode.Definition definition, Findings findings) {
    List<Clause> clauses = new ArrayList<>(definition.rule().branches().size());
    for (Rule.Branch branch : definition.rule().branches()) {
      clauses.add(branch(node, definition, branch, findings));
    }
    dependencies.add(node, definition, findings.usedRules);
    return findings.isFaulty() ? List.of() : clauses;
  }

  private Clause branch(
      DocumentNode node,
      DocumentNode.Definition definition,
      Rule.Branch branch,
      Findings findings) {
    CheckedVariables variables = new CheckedVariables();
    Resolver resolver =
        new Resolver(
            globals(definition.module(), findings),
            variables,
            findings,
            builtin -> metadata(builtin, node, definition.module(), branch.location()));
    List<Term.Name> parameters = new ArrayList<>();
    List<Literal> body = new ArrayList<>();
    for (Term written : definition.rule().parameters()) {
      Term.Name parameter = variables.temporary(written.location());
      parameters.add(parameter);
      body.add(
          Terms.literal(
              written.location(),
              new Statement.Unify(parameter, resolver.pattern(written, Scope.Origin.ARGUMENT))));
    }
    body.addAll(resolver.body(branch.body()));
    Flattener flattener = new Flattener(variables, body);
    List<Term> keys = Terms.map(definition.keys(), key -> flattener.operand(resolver.term(key)));
    Term value = flattener.operand(resolver.term(branch.value()));
    resolver.finish();
    return new Clause(branch.location(), parameters, flattener.lines(), keys, value);
  }

  private Globals globals(@Nullable RegoModule module, Findings findings) {
    Map<String, RegoModule.Import> imports =
        module == null ? Map.of() : importsByModule.computeIfAbsent(module, Checker::importsByName);
    return new Globals(
        tree, builtins, module == null ? null : module.packagePath(), imports, findings);
  }

  /** Of two imports under one name, Rego v0 takes the later. */
  private static Map<String, RegoModule.Import> importsByName(RegoModule module) {
    Map<String, RegoModule.Import> imports = new HashMap<>();
    for (RegoModule.Import each : module.imports()) {
      imports.put(each.alias(), each);
    }
    return imports;
  }

  private @Nullable RegoValue metadata(
      String builtin, DocumentNode node, RegoModule module, Location branch) {
    boolean chain = builtin.equals("rego.metadata.chain");
    if (!chain && !builtin.equals("rego.metadata.rule")) {
      return null;
    }
    Annotations annotations = tree.annotations();
    if (!reportedAnnotations) {
      annotations.reportFaults(problems);
      reportedAnnotations = true;
    }
    return chain ? annotations.chain(node, module, branch) : annotations.rule(branch);
  }

  /** Reports recursion among the rules checked so far. */
  public void reportRecursion() {
    dependencies.reportCycles(problems);
  }

  /**
   * Returns, by their places, the definitions that lead back to other parts of their own object, as
   * {@code p[x].a} may read {@code p[x].b}. Each comes with all the definitions that it needs.
   */
  public Map<Location, Set<Location>> neededRules() {
    return dependencies.neededRules();
  }

  /** Returns a clause that yields an object of the query's variables. */
  public @Nullable Clause query(Location location, List<Literal> query) {
    return query(location, query, null);
  }

  /** As {@link #query(Location, List)}, with the package and imports of a module in scope. */
  public @Nullable Clause query(
      Location location, List<Literal> query, @Nullable RegoModule context) {
    CheckedVariables variables = new CheckedVariables();
    Findings findings = new Findings(Findings.Level.ANY_VERSION, problems);
    Resolver resolver =
        new Resolver(globals(context, findings), variables, findings, builtin -> null);
    List<Literal> body = new Flattener(variables, resolver.body(query)).lines();
    resolver.finish();
    Map<String, Term> bindings = new TreeMap<>();
    for (Literal literal : body) {
      CheckedVariables.direct(literal)
          .forEach(name -> bindings.put(CheckedVariables.writtenName(name.name()), name));
    }
    bindings.keySet().removeAll(Set.of("", "_"));
    List<Term> names =
        bindings.keySet().stream()
            .<Term>map(name -> new Term.Scalar(location, RegoString.of(name)))
            .toList();
    Term result = new Term.ObjectLiteral(location, names, List.copyOf(bindings.values()));
    return problems.isEmpty() ? new Clause(location, List.of(), body, List.of(), result) : null;
  }
}
