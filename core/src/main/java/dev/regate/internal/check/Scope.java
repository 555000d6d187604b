package dev.regate.internal.check;

import dev.regate.ErrorCode;
import dev.regate.internal.problem.Location;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.syntax.Term;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The variables that one body declares. */
final class Scope {
  /** How a variable came to be, in the words of the error for declaring it again. */
  enum Origin {
    ARGUMENT("is an argument"),
    ASSIGNED("assigned above"),
    DECLARED("declared above");

    private final String phrase;

    Origin(String phrase) {
      this.phrase = phrase;
    }
  }

  private record Declaration(Term.Name variable, Origin origin) {}

  private final @Nullable Scope parent;
  private final Variables variables;
  private final Problems problems;
  private final Map<String, Declaration> declared = new HashMap<>();
  private final Set<String> referenced = new HashSet<>();
  private final Map<String, Location> unused = new LinkedHashMap<>();

  Scope(@Nullable Scope parent, Variables variables, Problems problems) {
    this.parent = parent;
    this.variables = variables;
    this.problems = problems;
  }

  Term.Name declare(Term.Name name, Origin origin) {
    String written = name.name();
    Term.Name variable = variables.fresh(name.location(), written);
    if (written.equals("_")) {
      return variable;
    }
    Declaration earlier = declared.putIfAbsent(written, new Declaration(variable, origin));
    if (earlier != null) {
      // f(x, x) asks for two equal arguments.
      if (origin != Origin.ARGUMENT) {
        complain(name.location(), "var " + written + " " + earlier.origin().phrase);
      }
      return earlier.variable();
    }
    if (referenced.contains(written)) {
      complain(name.location(), "var " + written + " referenced above");
    }
    return variable;
  }

  /** Declares a variable of a bare {@code some}, which must then be used. */
  void declareForUse(Term.Name name) {
    declare(name, Origin.DECLARED);
    if (!name.name().equals("_")) {
      unused.put(name.name(), name.location());
    }
  }

  /** Returns the declared variable that a name means here, if any. */
  Term.@Nullable Name use(Term.Name name) {
    for (Scope scope = this; scope != null; scope = scope.parent) {
      Declaration declaration = scope.declared.get(name.name());
      if (declaration != null) {
        scope.unused.remove(name.name());
        return new Term.Name(name.location(), declaration.variable().name());
      }
    }
    return null;
  }

  /** Notes the use of a name that is not declared, so that declaring it later is an error. */
  void noteUndeclared(Term.Name name) {
    referenced.add(name.name());
  }

  void close() {
    unused.forEach((name, location) -> complain(location, "declared var " + name + " unused"));
  }

  private void complain(Location location, String message) {
    problems.add(ErrorCode.COMPILE, location, message);
  }
}
