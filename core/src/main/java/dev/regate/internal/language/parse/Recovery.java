package dev.regate.internal.language.parse;

import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Finds where the next rule starts after an error, so that one mistake is reported once. */
final class Recovery {
  private final String text;
  private final List<Token> tokens;
  // With a bracket missing, only indentation tells where a rule ends.
  private final boolean balanced;

  Recovery(String text, List<Token> tokens) {
    this.text = text;
    this.tokens = tokens;
    int open = 0;
    for (Token token : tokens) {
      open += token.kind().nesting();
    }
    this.balanced = open == 0;
  }

  /** Returns the index of the next rule, or of the end, given where one began and failed. */
  int nextRule(int start, int failure) {
    int indent = column(tokens.get(start));
    int end = tokens.size() - 1;
    int open = 0;
    for (int i = start; i < end; i++) {
      Token token = tokens.get(i);
      if (i > start
          && i >= failure
          && (open <= 0 || !balanced)
          && mayStartRule(token)
          && column(token) <= indent) {
        return i;
      }
      open += token.kind().nesting();
    }
    return end;
  }

  /** Returns the names of the rules that may start in a stretch of skipped tokens. */
  Set<String> ruleNames(int start, int end) {
    Set<String> names = new HashSet<>();
    for (int i = start; i < end; i++) {
      Token token = tokens.get(i);
      if (i == start || mayStartRule(token)) {
        names.add(token.isName("default") ? tokens.get(i + 1).text() : token.text());
      }
    }
    return names;
  }

  private static boolean mayStartRule(Token token) {
    return token.startsLine()
        && token.is(TokenKind.NAME)
        && !token.isName("else")
        && !token.isName("if");
  }

  private int column(Token token) {
    return token.offset() - text.lastIndexOf('\n', token.offset() - 1);
  }
}
