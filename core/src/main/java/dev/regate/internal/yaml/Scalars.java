package dev.regate.internal.yaml;

import dev.regate.internal.value.RegoBoolean;
import dev.regate.internal.value.RegoNull;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Tag;

/** Types scalars as OPA does: by YAML 1.1, less its times and base-60 numbers. */
final class Scalars {
  private static final Pattern NULL = Pattern.compile("|~|null|Null|NULL");
  private static final Pattern TRUE = Pattern.compile("[yY]|[yY]es|YES|[tT]rue|TRUE|[oO]n|ON");
  private static final Pattern FALSE = Pattern.compile("[nN]o?|NO|[fF]alse|FALSE|[oO]ff|OFF");
  private static final Pattern NOT_FINITE =
      Pattern.compile("[-+]?\\.(inf|Inf|INF)|\\.(nan|NaN|NAN)");
  private static final Pattern NOT_DECIMAL =
      Pattern.compile("[-+]?0([xX]\\p{XDigit}{1,16}|[oO]?[0-7]{1,22}|[bB][01]{1,64})");
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(\\.\\d++|\\d++(\\.\\d*+)?)([eE][-+]?\\d{1,3})?");
  private static final Pattern TIME_OR_BASE_60 =
      Pattern.compile(
          "\\d{4}-\\d\\d?-\\d\\d?([Tt ]\\d.*)?|[-+]?\\d[\\d_]*+:[\\d:]++(\\.[\\d_]*+)?");

  private Scalars() {}

  /** Types a scalar that has neither quotes nor a tag. */
  static RegoValue plain(String text) {
    if (NULL.matcher(text).matches()) {
      return RegoNull.NULL;
    } else if (TRUE.matcher(text).matches()) {
      return RegoBoolean.TRUE;
    } else if (FALSE.matcher(text).matches()) {
      return RegoBoolean.FALSE;
    } else if (NOT_FINITE.matcher(text).matches()) {
      throw new YAMLException("Rego has no number " + text);
    }
    String digits = text.startsWith("_") ? text : text.replace("_", "");
    if (NOT_DECIMAL.matcher(digits).matches()) {
      int radix = digits.matches(".?0[xX].*") ? 16 : digits.matches(".?0[bB].*") ? 2 : 8;
      return RegoNumber.of(new BigInteger(digits.replaceFirst("0[xXoObB]?", ""), radix));
    } else if (DECIMAL.matcher(digits).matches() && Double.isFinite(Double.parseDouble(digits))) {
      return RegoNumber.parse(
          RegoNumber.parse(digits).asNumber().stripTrailingZeros().toPlainString());
    }
    return RegoString.of(text);
  }

  /** Types a scalar by its tag. An unknown tag gives a string. */
  static RegoValue tagged(Tag tag, String text) {
    if (tag.equals(Tag.BINARY)) {
      return RegoString.of(binary(text));
    } else if (!List.of(Tag.NULL, Tag.BOOL, Tag.INT, Tag.FLOAT).contains(tag)) {
      return RegoString.of(text);
    }
    RegoValue value = plain(text);
    boolean fits =
        value instanceof RegoNumber number
            ? tag.equals(Tag.FLOAT) || (tag.equals(Tag.INT) && number.isWhole())
            : (value instanceof RegoBoolean && tag.equals(Tag.BOOL))
                || (value instanceof RegoNull && tag.equals(Tag.NULL));
    if (!fits) {
      throw new YAMLException("the value does not fit its tag " + tag);
    }
    return value;
  }

  private static String binary(String text) {
    try {
      return new String(
          Base64.getDecoder().decode(text.replaceAll("\\s", "")), StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      throw new YAMLException("a !!binary value is not Base64", e);
    }
  }

  /** Returns whether a YAML 1.1 reader could take the string for something else, if unquoted. */
  static boolean needsQuotes(String text) {
    try {
      return text.equals("<<")
          || TIME_OR_BASE_60.matcher(text).matches()
          || !(plain(text) instanceof RegoString);
    } catch (YAMLException | NumberFormatException e) {
      return true;
    }
  }
}
