package dev.regate.internal.enforcement.log;

import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.language.value.ObjectBuilder;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Hides the credentials of one event: under their names, as copies elsewhere, and by their look.
 */
final class Redaction {
  static final RegoString MARK = RegoString.of("[REDACTED]");

  private static final String HTTP = "/input/attributes/request/http";
  private static final JsonPointer BODY = new JsonPointer(HTTP + "/body", true);
  private static final JsonPointer RAW_BODY = new JsonPointer(HTTP + "/rawBody", true);
  private static final JsonPointer TARGET = new JsonPointer(HTTP + "/path", true);

  /**
   * Copies are not hunted in who asked for what. Otherwise a client could blank its own record, by
   * sending the same text as a cookie.
   */
  private static final Set<String> AUDITED =
      Set.of(
          "/input/identity",
          "/input/parsed_path",
          "/input/route/path",
          "/input/route/template",
          "/input/route/variables",
          "/input/source_principal",
          "/input/attributes/source",
          "/input/attributes/destination",
          HTTP + "/method",
          HTTP + "/host",
          "/error/code");

  static final String TOKEN_START = "eyJ";

  /** A JWT, signed or encrypted. The look-behind keeps the search linear. */
  private static final Pattern TOKEN =
      Pattern.compile("(?:(?<![\\w-])|(?<=%20|%3[Dd]))eyJ[\\w-]{7,}+\\.[\\w-]*+\\.[\\w.-]*+");

  private static final Pattern PARAMETER = Pattern.compile("(?:^|[?&;#] ?)([^?&;#=]++)=");

  private final CredentialNames credentials;
  private final List<String> secrets;
  private final Set<String> changed = new LinkedHashSet<>();

  Redaction(CredentialNames credentials, List<RegoValue> documents) {
    this.credentials = credentials;
    this.secrets = credentials.secretsIn(documents);
  }

  CredentialNames credentials() {
    return credentials;
  }

  /** Returns the pointers of what has been hidden so far. */
  Set<String> changed() {
    return changed;
  }

  /** Returns a top-level field of the event without credentials. */
  RegoValue apply(String name, RegoValue value) {
    return apply(value, JsonPointer.of(name), true);
  }

  private RegoValue apply(RegoValue value, JsonPointer place, boolean hunt) {
    boolean copies = hunt && !AUDITED.contains(place.pointer());
    if (value instanceof RegoObject object) {
      return inObject(object, place, copies);
    } else if (value instanceof RegoSequence sequence) {
      RegoValue[] elements = new RegoValue[sequence.size()];
      Arrays.setAll(
          elements, i -> apply(sequence.valueAt(i), place.child(String.valueOf(i)), copies));
      return RegoArray.of(elements);
    } else if (value instanceof RegoString) {
      String clean = inField(value.asString(), place, copies);
      if (!clean.equals(value.asString())) {
        changed.add(place.pointer());
        return RegoString.of(clean);
      }
    }
    return value;
  }

  private RegoValue inObject(RegoObject object, JsonPointer place, boolean copies) {
    ObjectBuilder fields = RegoObject.builder();
    for (int i = 0; i < object.size(); i++) {
      RegoValue key = object.keyAt(i);
      String written = key instanceof RegoString ? key.asString() : key.toJson();
      String name = inText(written, copies && !isStructure(place));
      if (!name.equals(written)) {
        changed.add(place.pointer());
      }
      JsonPointer child = place.child(name);
      if (credentials.isAt(object, i)) {
        changed.add(child.pointer());
        fields.put(name, MARK);
      } else {
        fields.put(name, apply(object.valueAt(i), child, copies));
      }
    }
    return fields.build();
  }

  /** The keys of these objects are not the client's, and lead to the audited fields. */
  private static boolean isStructure(JsonPointer place) {
    String pointer = place.pointer();
    return place.exact()
        && (HTTP.startsWith(pointer) || pointer.equals("/result") || pointer.equals("/error"));
  }

  private String inField(String text, JsonPointer place, boolean copies) {
    boolean rawBody = place.equals(RAW_BODY);
    if (rawBody || place.pointer().endsWith("/" + CredentialNames.RAW_VALUE)) {
      String plain = CredentialNames.fromBase64(text);
      if ((rawBody && credentials.mayBeIn(plain)) || !inText(plain, copies).equals(plain)) {
        return MARK.asString();
      }
    }
    if (place.equals(BODY) && credentials.mayBeIn(text)) {
      return MARK.asString();
    } else if (place.equals(TARGET)) {
      int query = text.indexOf('?') < 0 ? text.length() : text.indexOf('?') + 1;
      return inText(text.substring(0, query), false) + inText(text.substring(query), copies);
    }
    return inText(text, copies);
  }

  String inText(String text, boolean copies) {
    String clean = text.indexOf('=') < 0 ? text : withoutParameters(text);
    if (clean.contains(TOKEN_START)) {
      clean = TOKEN.matcher(clean).replaceAll(MARK.asString());
    }
    for (int i = 0; copies && i < secrets.size(); i++) {
      if (clean.contains(secrets.get(i))) {
        return MARK.asString();
      }
    }
    return clean;
  }

  private String withoutParameters(String text) {
    StringBuilder clean = new StringBuilder();
    int copied = 0;
    for (Matcher parameter = PARAMETER.matcher(text); parameter.find(); ) {
      if (parameter.start() >= copied && credentials.isEncodedName(parameter.group(1))) {
        clean.append(text, copied, parameter.end()).append(MARK.asString());
        int next = text.indexOf('&', parameter.end());
        copied = next < 0 ? text.length() : next;
      }
    }
    return clean.append(text, copied, text.length()).toString();
  }
}
