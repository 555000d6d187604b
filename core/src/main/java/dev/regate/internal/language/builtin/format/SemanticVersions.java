package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.CallContext;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.builtin.SizeReservation;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code semver.*} functions. They take only what SemVer 2.0.0 allows. */
public final class SemanticVersions {
  private static final Pattern LABELS =
      Pattern.compile("(?:-([-.0-9A-Za-z]++))?(?:\\+([-.0-9A-Za-z]++))?");
  private static final Pattern PADDED_NUMBER = Pattern.compile("(?<![^.])0\\d++(?![^.])");

  private record Version(long major, long minor, long patch, String preRelease) {
    int compareNumbers(Version other) {
      if (major != other.major) {
        return Long.compare(major, other.major);
      }
      return minor != other.minor
          ? Long.compare(minor, other.minor)
          : Long.compare(patch, other.patch);
    }
  }

  private SemanticVersions() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.unary(
            "semver.is_valid",
            (context, a) -> Encodings.succeeds(() -> parse(Operands.string(a, 1)))),
        Builtin.binary(
            "semver.compare",
            (context, a, b) -> compare(context, Operands.string(a, 1), Operands.string(b, 2))));
  }

  private static RegoValue compare(CallContext context, String left, String right) {
    Version a = parse(left);
    Version b = parse(right);
    int order = a.compareNumbers(b);
    if (order == 0) {
      order = Boolean.compare(a.preRelease().isEmpty(), b.preRelease().isEmpty());
    }
    if (order == 0 && !a.preRelease().isEmpty()) {
      SizeReservation.forEntries(
          context, ((long) a.preRelease().length() + b.preRelease().length()) / 2);
      order =
          Arrays.compare(
              a.preRelease().split("\\.", -1),
              b.preRelease().split("\\.", -1),
              SemanticVersions::compareIdentifiers);
    }
    return RegoNumber.of(Integer.signum(order));
  }

  /** Numbers come before words. */
  private static int compareIdentifiers(String a, String b) {
    int order = Comparator.nullsLast(Comparator.<Long>naturalOrder()).compare(number(a), number(b));
    return order != 0 ? order : a.compareTo(b);
  }

  private static @Nullable Long number(String text) {
    try {
      return Long.valueOf(text);
    } catch (NumberFormatException notANumber) {
      return null;
    }
  }

  private static Version parse(String text) {
    long[] numbers = new long[3];
    int end = 0;
    for (int i = 0; i < numbers.length; i++) {
      if (i > 0 && !text.startsWith(".", end++)) {
        throw invalid(text);
      }
      int start = end;
      for (; end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9'; end++) {
        int digit = text.charAt(end) - '0';
        if ((end > start && numbers[i] == 0) || numbers[i] > (Long.MAX_VALUE - digit) / 10) {
          throw invalid(text);
        }
        numbers[i] = 10 * numbers[i] + digit;
      }
      if (end == start) {
        throw invalid(text);
      }
    }
    return new Version(
        numbers[0], numbers[1], numbers[2], end == text.length() ? "" : preRelease(text, end));
  }

  /** Checks the labels that follow the numbers, and returns the first kind. */
  private static String preRelease(String text, int from) {
    Matcher labels = LABELS.matcher(text).region(from, text.length());
    if (!labels.matches()
        || hasEmptyIdentifier(labels.group(1))
        || hasEmptyIdentifier(labels.group(2))
        || (labels.group(1) != null && PADDED_NUMBER.matcher(labels.group(1)).find())) {
      throw invalid(text);
    }
    return Objects.requireNonNullElse(labels.group(1), "");
  }

  private static boolean hasEmptyIdentifier(@Nullable String dotted) {
    return dotted != null
        && (dotted.startsWith(".") || dotted.endsWith(".") || dotted.contains(".."));
  }

  private static BuiltinException invalid(String text) {
    return BuiltinException.failure("string " + RegoString.of(text) + " is not a valid SemVer");
  }
}
