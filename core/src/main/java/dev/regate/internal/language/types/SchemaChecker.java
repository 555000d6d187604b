package dev.regate.internal.language.types;

import dev.regate.ErrorCode;
import dev.regate.internal.language.builtin.Builtins;
import dev.regate.internal.language.check.Checker;
import dev.regate.internal.language.check.Clause;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.RuleTree;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.syntax.Annotation;
import dev.regate.internal.language.syntax.Literal;
import dev.regate.internal.language.syntax.RegoModule;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks types again, with those that a tool's schemas and the {@code schemas} of METADATA give.
 */
public final class SchemaChecker {
  /** The name of the one schema that is given as a file, which is that of {@code input}. */
  public static final List<String> ROOT = List.of("schema");

  private final RuleTree tree;
  private final Builtins builtins;
  private final @Nullable Map<List<String>, RegoValue> schemas;
  private final Problems problems;
  private final IdentityHashMap<RegoValue, Type> converted = new IdentityHashMap<>();
  private final DocumentTypes usual;
  private @Nullable TypeChecker types;

  /**
   * Reports to the given problems.
   *
   * @param schemas by names such as {@code [schema, a]}. With null, METADATA that names a schema is
   *     passed over, as in OPA.
   */
  public SchemaChecker(
      RuleTree tree,
      Builtins builtins,
      @Nullable Map<List<String>, RegoValue> schemas,
      Problems problems) {
    this.tree = tree;
    this.builtins = builtins;
    this.schemas = schemas;
    this.problems = problems;
    RegoValue root = schemas == null ? null : schemas.get(ROOT);
    this.usual =
        root == null
            ? DocumentTypes.UNKNOWN
            : new DocumentTypes(typeOf(root, Location.NONE), Type.ANY);
  }

  /** Checks rules that have compiled. */
  public void checkRules() {
    Map<Location, DocumentTypes> byBranch = new HashMap<>();
    for (DocumentNode node : tree.nodes()) {
      for (DocumentNode.Definition definition : node.definitions()) {
        DocumentTypes own = documentTypes(node, definition);
        if (!own.isUnknown()) {
          definition.rule().branches().forEach(branch -> byBranch.put(branch.location(), own));
        }
      }
    }
    if (byBranch.isEmpty() && usual.isUnknown()) {
      return;
    }
    Checker checker = new Checker(tree, builtins, problems);
    Map<DocumentNode, List<Clause>> clauses = new LinkedHashMap<>();
    for (DocumentNode node : tree.nodes()) {
      clauses.put(
          node,
          node.definitions().stream().flatMap(each -> checker.rule(node, each).stream()).toList());
    }
    types =
        TypeChecker.check(
            tree,
            builtins,
            clauses,
            clause -> byBranch.getOrDefault(clause.location(), usual),
            problems);
  }

  /** Checks a query, after the rules. */
  public void checkQuery(Location location, List<Literal> query, @Nullable RegoModule context) {
    TypeChecker ofRules = types;
    if (ofRules != null) {
      Optional.ofNullable(new Checker(tree, builtins, problems).query(location, query, context))
          .ifPresent(clause -> ofRules.checkQuery(clause, problems));
    }
  }

  private DocumentTypes documentTypes(DocumentNode node, DocumentNode.Definition definition) {
    DocumentTypes result = usual;
    Location rule = definition.rule().location();
    List<Annotation> annotations = tree.annotations().of(node, definition);
    // From the widest scope, so that the nearest has the last word.
    for (int i = annotations.size() - 1; i >= 0; i--) {
      if (annotations.get(i).fields().get("schemas") instanceof RegoArray entries) {
        for (RegoValue entry : entries.elements()) {
          RegoValue schema = schemaOf((RegoObject) entry, rule);
          if (schema != null && ((RegoObject) entry).get("path") instanceof RegoArray path) {
            result = result.with(path.elements(), typeOf(schema, rule));
          }
        }
      }
    }
    return result;
  }

  private @Nullable RegoValue schemaOf(RegoObject entry, Location rule) {
    if (schemas == null || !(entry.get("schema") instanceof RegoArray reference)) {
      return entry.get("definition");
    }
    List<String> name = reference.elements().stream().map(RegoValue::asString).toList();
    if (!schemas.containsKey(name)) {
      problems.add(ErrorCode.TYPE, rule, "undefined schema: " + String.join(".", name));
    }
    return schemas.get(name);
  }

  private Type typeOf(RegoValue schema, Location user) {
    try {
      return converted.computeIfAbsent(schema, SchemaType::of);
    } catch (IllegalArgumentException e) {
      problems.add(ErrorCode.TYPE, user, "the schema is malformed: " + e.getMessage());
      return Type.ANY;
    }
  }
}
