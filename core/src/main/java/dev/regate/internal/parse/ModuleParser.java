package dev.regate.internal.parse;

import dev.regate.RegoVersion;
import dev.regate.internal.problem.Location;
import dev.regate.internal.problem.SourceText;
import dev.regate.internal.syntax.RegoModule;
import dev.regate.internal.syntax.Rule;
import dev.regate.internal.syntax.Term;
import java.util.ArrayList;
import java.util.List;

/** Reads a module in one dialect. */
final class ModuleParser {
  /** Past this many errors the text is hardly Rego, and more of them would help nobody. */
  private static final int MAX_ERRORS = 100;

  private final SourceText source;
  private final List<Token> tokens;
  private final RegoVersion version;
  private final Cursor cursor;
  private final List<RegoModule.Import> imports = new ArrayList<>();
  private final List<Rule> rules = new ArrayList<>();
  private List<String> packagePath = List.of();

  ModuleParser(SourceText source, List<Token> tokens, Dialect dialect, int maxDepth) {
    this.source = source;
    this.tokens = tokens;
    this.version = dialect.version;
    this.cursor = new Cursor(source, tokens, dialect, maxDepth);
  }

  Reading<RegoModule> read() {
    Location location = cursor.location();
    Recovery recovery = new Recovery(source.text(), tokens);
    List<SyntaxException> errors = new ArrayList<>();
    do {
      Cursor.Mark start = cursor.mark();
      try {
        if (start.index() == 0) {
          packageClause();
        } else {
          declaration();
        }
      } catch (SyntaxException e) {
        errors.add(e);
        cursor.reset(start);
        cursor.moveTo(recovery.nextRule(start.index(), e.progress()));
      }
    } while (!cursor.at(TokenKind.END) && errors.size() < MAX_ERRORS);
    RegoModule module =
        new RegoModule(location, version, packagePath, List.copyOf(imports), List.copyOf(rules));
    return new Reading<>(errors.isEmpty() ? module : null, errors);
  }

  private void packageClause() {
    if (!cursor.acceptPrefix("package")) {
      throw cursor.unexpected("`package`, which starts every module");
    }
    Location location = cursor.location();
    packagePath = path("a package");
    cursor.checkPathLength(location, packagePath.size());
  }

  private void declaration() {
    Location location = cursor.location();
    String cause = cursor.mistakenKeyword();
    // In v0, `allow := true if { ... }` could pass for `allow := true` and a rule named `if`.
    boolean strayIf =
        cursor.peek().isName("if")
            && !cursor.peekSecond().is(TokenKind.UNIFY)
            && !cursor.peekSecond().is(TokenKind.ASSIGN);
    if (cause != null && (strayIf || !cursor.peek().startsLine())) {
      throw cursor.error(cause);
    }
    if (cursor.acceptPrefix("package")) {
      throw cursor.error(location, "a module has only one `package`");
    }
    if (cursor.acceptPrefix("import")) {
      importClause(location);
    } else {
      List<Rule> parsed = new RuleParser(cursor, version).parse();
      new DepthCheck(cursor).rules(parsed);
      rules.addAll(parsed);
    }
  }

  private void importClause(Location location) {
    List<String> path = path("an import");
    String alias = cursor.acceptInfix("as") ? alias() : null;
    String root = path.get(0);
    if (root.equals("data") || root.equals("input")) {
      String last = path.get(path.size() - 1);
      if (alias == null && cursor.keywords().contains(last)) {
        throw cursor.error(location, "`" + last + "` is a keyword: name this import with `as`");
      }
      imports.add(new RegoModule.Import(location, path, alias == null ? last : alias));
      return;
    }
    if (root.equals("future")) {
      futureKeywords(location, path).forEach(cursor.keywords()::enable);
    } else if (!path.equals(List.of("rego", "v1"))) {
      throw cursor.error(
          location, "an import is `rego.v1`, or starts with `data`, `input` or `future.keywords`");
    }
    if (alias != null) {
      throw cursor.error(location, "an import of `" + root + "` cannot have an alias");
    }
  }

  private List<String> futureKeywords(Location location, List<String> path) {
    if (path.size() >= 2 && path.get(1).equals("keywords")) {
      if (path.size() == 2) {
        return Keywords.FUTURE;
      }
      if (path.size() == 3 && Keywords.FUTURE.contains(path.get(2))) {
        return List.of(path.get(2));
      }
    }
    throw cursor.error(
        location, "a future import is `future.keywords`, or one of them: " + Keywords.FUTURE);
  }

  private String alias() {
    if (!cursor.atName()) {
      throw cursor.unexpected("a name that is not a keyword");
    }
    return cursor.next().text();
  }

  private List<String> path(String owner) {
    if (!cursor.atName()) {
      throw cursor.unexpected("the path of " + owner);
    }
    Term term = new BodyParser(cursor).terms().operand();
    List<String> path = TermParser.constantPath(term);
    if (path == null) {
      throw cursor.error(term.location(), "the path of " + owner + " holds only names and strings");
    }
    if (cursor.peek().isAttached(TokenKind.MINUS)) {
      throw cursor.error("a name cannot hold `-`: use `_`, or brackets as in `a[\"b-c\"]`");
    }
    return path;
  }
}
