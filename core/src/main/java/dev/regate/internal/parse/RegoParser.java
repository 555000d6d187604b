package dev.regate.internal.parse;

import dev.regate.ErrorCode;
import dev.regate.RegoVersion;
import dev.regate.internal.problem.LocatedProblem;
import dev.regate.internal.problem.Location;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.problem.SourceText;
import dev.regate.internal.syntax.Literal;
import dev.regate.internal.syntax.RegoModule;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Parses modules and queries, in time linear in their length. */
public final class RegoParser {
  private RegoParser() {}

  /**
   * Parses a module, or reports its errors and returns null.
   *
   * @param pinned the syntax, or null to try v1 and then v0; {@code import rego.v1} overrides it
   * @param maxDepth how deeply the text and its tree may nest
   */
  public static @Nullable RegoModule module(
      SourceText source, @Nullable RegoVersion pinned, int maxDepth, Problems problems) {
    List<Token> tokens = Lexer.tokenize(source.text());
    return report(
        source,
        importsRegoV1(tokens) ? RegoVersion.V1 : pinned,
        dialect -> new ModuleParser(source, tokens, dialect, maxDepth).read(),
        problems);
  }

  /**
   * Parses a query, or reports its first error and returns null.
   *
   * @param pinned the syntax, or null to try v1 and then v0
   * @param maxDepth how deeply the text and its tree may nest
   */
  public static @Nullable List<Literal> query(
      SourceText source, @Nullable RegoVersion pinned, int maxDepth, Problems problems) {
    List<Token> tokens = Lexer.tokenize(source.text());
    return report(
        source,
        pinned,
        dialect -> readQuery(new Cursor(source, tokens, dialect, maxDepth)),
        problems);
  }

  private static Reading<List<Literal>> readQuery(Cursor cursor) {
    try {
      List<Literal> query = new BodyParser(cursor).literals(TokenKind.END);
      new DepthCheck(cursor).query(query);
      return new Reading<>(query, List.of());
    } catch (SyntaxException e) {
      return new Reading<>(null, List.of(e));
    }
  }

  private static <T> @Nullable T report(
      SourceText source,
      @Nullable RegoVersion pinned,
      Function<Dialect, Reading<T>> reader,
      Problems problems) {
    Reading<T> reading;
    try {
      reading = likeliest(Dialect.of(pinned), reader);
    } catch (StackOverflowError e) {
      // The default limit fits a default stack, but a raised one can outgrow the caller's thread.
      problems.add(
          ErrorCode.DEPTH_LIMIT,
          Location.inFile(source.name()),
          "this nests too deeply for the thread's stack: flatten it, or raise -Xss");
      return null;
    }
    for (SyntaxException error : reading.errors()) {
      LocatedProblem problem = error.problem();
      problems.add(problem.code(), problem.location(), problem.message());
    }
    return reading.tree();
  }

  private static <T> Reading<T> likeliest(
      List<Dialect> dialects, Function<Dialect, Reading<T>> reader) {
    Reading<T> best = reader.apply(dialects.get(0));
    for (int i = 1; i < dialects.size() && best.tree() == null; i++) {
      Reading<T> next = reader.apply(dialects.get(i));
      if (next.isLikelierThan(best)) {
        best = next;
      }
    }
    return best;
  }

  /** The import governs the whole module, even the rules above it, so it is found beforehand. */
  private static boolean importsRegoV1(List<Token> tokens) {
    for (int i = 0; i + 3 < tokens.size(); i++) {
      if (tokens.get(i).isName("import")
          && tokens.get(i + 1).isName("rego")
          && tokens.get(i + 3).text().equals("v1")) {
        return true;
      }
    }
    return false;
  }
}
