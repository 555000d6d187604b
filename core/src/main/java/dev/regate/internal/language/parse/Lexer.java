package dev.regate.internal.language.parse;

import dev.regate.internal.language.problem.SourceText;
import dev.regate.internal.language.syntax.RegoModule;
import java.text.ParseException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Splits text into tokens. A mistake becomes an invalid token, which the parser reports on reaching
 * it. A template becomes its start, then strings and braced expressions, then its end.
 */
final class Lexer {
  private static final TokenKind[] KINDS = TokenKind.values();

  /** Habits from other languages, none of which is ever valid Rego. */
  private static final Map<String, String> FOREIGN_PAIRS =
      Map.of(
          "||",
          "Rego has no `||`: " + Hints.DISJUNCTION,
          "&&",
          "Rego has no `&&`: " + Hints.CONJUNCTION,
          "//",
          "a comment starts with `#`, not `//`",
          "/*",
          "a comment starts with `#`, not `/*`");

  /** A template whose text resumes when the braces of its current expression close. */
  private static final class OpenTemplate {
    final char quote;
    final int offset;
    int braces = 1;

    OpenTemplate(char quote, int offset) {
      this.quote = quote;
      this.offset = offset;
    }
  }

  private final SourceText source;
  private final String text;
  private final List<RegoModule.Comment> comments = new ArrayList<>();
  private final List<Token> tokens = new ArrayList<>();
  private final Deque<OpenTemplate> templates = new ArrayDeque<>();

  /** The syntax tree is kept, and repeats few names and strings many times. */
  private final Map<String, String> spellings = new HashMap<>();

  private int position;
  private boolean startsLine = true;
  private boolean attached;

  /** The tokens of a text, of which the last is the end, and its comments. */
  record Lexed(SourceText source, List<Token> tokens, List<RegoModule.Comment> comments) {}

  private Lexer(SourceText source) {
    this.source = source;
    this.text = source.text();
  }

  static Lexed tokenize(SourceText source) {
    Lexer lexer = new Lexer(source);
    while (lexer.skipBlanks()) {
      lexer.token();
    }
    lexer.add(TokenKind.END, "", source.text().length());
    return new Lexed(source, lexer.tokens, List.copyOf(lexer.comments));
  }

  private boolean skipBlanks() {
    for (; position < text.length(); position++) {
      char c = text.charAt(position);
      if (c == '\n') {
        startsLine = true;
      } else if (c == '#') {
        int newline = text.indexOf('\n', position);
        int end = newline < 0 ? text.length() : newline;
        comments.add(
            new RegoModule.Comment(source.at(position), text.substring(position + 1, end)));
        position = end - 1;
      } else if (c != ' ' && c != '\t' && c != '\r') {
        return true;
      }
      attached = false;
    }
    return false;
  }

  private void token() {
    int start = position;
    char c = peek(0);
    if (isLetter(c)) {
      skipWord();
      add(TokenKind.NAME, text.substring(start, position), start);
    } else if (isDigit(c) || (c == '.' && isDigit(peek(1)))) {
      number();
    } else if (isQuote(c)) {
      position++;
      string(c, start, false);
    } else if (c == '$' && isQuote(peek(1))) {
      char quote = peek(1);
      position += 2;
      add(TokenKind.TEMPLATE_START, "", start);
      string(quote, start, true);
    } else {
      symbol();
    }
  }

  private void number() {
    int start = position;
    boolean valid = !(peek(0) == '0' && isDigit(peek(1)));
    skipDigits();
    if (peek(0) == '.') {
      position++;
      valid &= skipDigits();
    }
    if (peek(0) == 'e' || peek(0) == 'E') {
      position += peek(1) == '+' || peek(1) == '-' ? 2 : 1;
      valid &= skipDigits();
    }
    if (valid && !isLetter(peek(0))) {
      add(TokenKind.NUMBER, text.substring(start, position), start);
    } else {
      skipWord();
      add(TokenKind.INVALID, "malformed number: write it as in JSON, like 10, 0.5 or 1e3", start);
    }
  }

  /** Reads up to the closing quote or, in a template, up to the next expression. */
  private void string(char quote, int opening, boolean template) {
    int start = position;
    boolean raw = quote == '`';
    while (position < text.length() && (raw || peek(0) != '\n')) {
      char c = peek(0);
      if (c == quote || (template && c == '{')) {
        stringContent(start, template ? start : opening, raw, template);
        if (c != quote) {
          add(TokenKind.OPEN_BRACE, "{", position);
          templates.push(new OpenTemplate(quote, opening));
        } else if (template) {
          add(TokenKind.TEMPLATE_END, "", position);
        }
        position++;
        return;
      }
      boolean escape = c == '\\' && (raw ? template && peek(1) == '{' : peek(1) != '\n');
      position = Math.min(position + (escape ? 2 : 1), text.length());
    }
    // Otherwise a brace further down would resume a template that was never closed.
    templates.clear();
    add(TokenKind.INVALID, "this string has no closing " + quote, opening);
  }

  private void stringContent(int start, int offset, boolean raw, boolean template) {
    String content = text.substring(start, position);
    if (template && content.isEmpty()) {
      return;
    }
    if (raw) {
      add(TokenKind.STRING, template ? content.replace("\\{", "{") : content, offset);
      return;
    }
    try {
      add(TokenKind.STRING, Escapes.decode(content, template), offset);
    } catch (ParseException e) {
      add(TokenKind.INVALID, String.valueOf(e.getMessage()), start + e.getErrorOffset());
    }
  }

  private void symbol() {
    int start = position;
    String foreign = FOREIGN_PAIRS.get(text.substring(start, Math.min(start + 2, text.length())));
    if (foreign != null) {
      position += 2;
      add(TokenKind.INVALID, foreign, start);
      return;
    }
    for (TokenKind kind : KINDS) {
      if (!kind.symbol.isEmpty() && text.startsWith(kind.symbol, start)) {
        position += kind.symbol.length();
        add(kind, kind.symbol, start);
        trackTemplate(kind);
        return;
      }
    }
    int codePoint = text.codePointAt(start);
    position += Character.charCount(codePoint);
    // Only the first of a run is ever reported, and binary junk should not cost a message a byte.
    if (startsLine || !tokens.get(tokens.size() - 1).is(TokenKind.INVALID)) {
      add(TokenKind.INVALID, Hints.strayCharacter(codePoint), start);
    }
  }

  private void trackTemplate(TokenKind kind) {
    OpenTemplate template = templates.peek();
    if (template == null) {
      return;
    }
    if (kind == TokenKind.OPEN_BRACE) {
      template.braces++;
    } else if (kind == TokenKind.CLOSE_BRACE && --template.braces == 0) {
      templates.pop();
      string(template.quote, template.offset, true);
    }
  }

  private void add(TokenKind kind, String value, int offset) {
    String earlier = spellings.putIfAbsent(value, value);
    tokens.add(new Token(kind, earlier == null ? value : earlier, offset, startsLine, attached));
    startsLine = false;
    attached = true;
  }

  private boolean skipDigits() {
    int start = position;
    while (isDigit(peek(0))) {
      position++;
    }
    return position > start;
  }

  private void skipWord() {
    while (isLetter(peek(0)) || isDigit(peek(0))) {
      position++;
    }
  }

  private char peek(int ahead) {
    return position + ahead < text.length() ? text.charAt(position + ahead) : '\0';
  }

  private static boolean isLetter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isQuote(char c) {
    return c == '"' || c == '`';
  }
}
