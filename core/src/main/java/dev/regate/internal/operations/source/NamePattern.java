package dev.regate.internal.operations.source;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.List;
import java.util.function.Predicate;

/** A shell pattern for file names, in which {@code *} matches slashes too. */
public final class NamePattern {
  private final Pattern pattern;

  /** Throws {@link IllegalArgumentException} for an unclosed bracket or brace. */
  public NamePattern(String glob) {
    try {
      pattern = Pattern.compile(regex(glob), Pattern.DOTALL);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException("the pattern " + glob + " is malformed", e);
    }
  }

  /** Returns the test of whether a name matches any of the patterns. */
  public static Predicate<String> anyOf(List<String> globs) {
    if (globs.isEmpty()) {
      return name -> false;
    }
    List<NamePattern> patterns = globs.stream().map(NamePattern::new).toList();
    return name -> patterns.stream().anyMatch(pattern -> pattern.matches(name));
  }

  public boolean matches(String name) {
    return pattern.matches(name);
  }

  private static String regex(String glob) {
    StringBuilder regex = new StringBuilder();
    boolean inClass = false;
    boolean inChoice = false;
    for (int i = 0; i < glob.length(); i++) {
      char c = glob.charAt(i);
      if (c == '\\' && i + 1 < glob.length()) {
        regex.append(Pattern.quote(String.valueOf(glob.charAt(++i))));
      } else if (inClass || c == '[') {
        regex.append(c == '!' && glob.charAt(i - 1) == '[' ? '^' : c);
        inClass = c != ']';
      } else if (c == '{' || (inChoice && c == '}')) {
        inChoice = c == '{';
        regex.append(inChoice ? "(?:" : ")");
      } else if (c == '*' || c == '?') {
        regex.append(c == '*' ? ".*" : ".");
      } else {
        regex.append(inChoice && c == ',' ? "|" : Pattern.quote(String.valueOf(c)));
      }
    }
    return regex.toString();
  }
}
