package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code uuid.parse}, by the layout of RFC 4122. */
public final class Uuids {
  private static final String DASHED = "(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})";

  /** As in OPA, any two ASCII characters will do for the braces. */
  private static final Pattern FORMS =
      Pattern.compile(
          "(?i:urn:uuid:)?" + DASHED + "|\\p{ASCII}" + DASHED + "\\p{ASCII}|(\\p{XDigit}{32})");

  /** A UUID counts tenths of a microsecond from 15 October 1582. */
  private static final long TICKS_BEFORE_1970 = 122_192_928_000_000_000L;

  private static final List<String> DOMAINS = List.of("Person", "Group", "Org");

  private Uuids() {}

  public static List<Builtin> all() {
    return List.of(Builtin.unary("uuid.parse", (context, a) -> parse(Operands.string(a, 1))));
  }

  private static @Nullable RegoValue parse(String text) {
    Matcher form = FORMS.matcher(text);
    if (!form.matches()) {
      return null;
    }
    String hex = form.replaceFirst("$1$2$3").replace("-", "");
    long version = field(hex, 12, 13);
    ObjectBuilder fields =
        RegoObject.builder()
            .put("version", RegoNumber.of(version))
            .put("variant", RegoString.of(variant(field(hex, 16, 17))));
    if (version == 1 || version == 2) {
      long ticks = field(hex, 13, 16) << 48 | field(hex, 8, 12) << 32 | field(hex, 0, 8);
      byte[] node = HexFormat.of().parseHex(hex, 20, 32);
      String scope = (node[0] & 2) == 0 ? "global" : "local";
      String cast = (node[0] & 1) == 0 ? "unicast" : "multicast";
      fields
          .put("time", RegoNumber.of((ticks - TICKS_BEFORE_1970) * 100))
          .put("clocksequence", RegoNumber.of(field(hex, 16, 20) & 0x3FFF))
          .put("nodeid", RegoString.of(HexFormat.ofDelimiter("-").formatHex(node)))
          .put("macvariables", RegoString.of(scope + ":" + cast));
    }
    if (version == 2) {
      int domain = (int) field(hex, 18, 20);
      String name = domain < DOMAINS.size() ? DOMAINS.get(domain) : "Domain" + domain;
      fields.put("id", RegoNumber.of(field(hex, 0, 8))).put("domain", RegoString.of(name));
    }
    return fields.build();
  }

  private static long field(String hex, int from, int to) {
    return HexFormat.fromHexDigitsToLong(hex, from, to);
  }

  private static String variant(long digit) {
    if (digit < 0xC) {
      return digit < 0x8 ? "Reserved" : "RFC4122";
    }
    return digit < 0xE ? "Microsoft" : "Future";
  }
}
