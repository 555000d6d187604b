package dev.regate.internal.enforcement.log;

import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The names under which credentials travel, as headers, cookies, parameters or fields. */
public final class CredentialNames {
  public static final List<String> USUAL =
      List.of("authorization", "proxy-authorization", "cookie", "set-cookie", "access_token");

  /** Holds a header's value in Base64, if Envoy is set to send raw headers. */
  static final String RAW_VALUE = "rawValue";

  /** A shorter text is too likely to occur by chance to be hunted in other places. */
  static final int SHORTEST_SECRET = 6;

  /** Most cookies are preferences, and their values common words. */
  private static final int SHORTEST_COOKIE = 16;

  /** Each secret is searched for in every string, and the client chooses how many there are. */
  static final int MOST_SECRETS = 128;

  /** The end of a secret tells it well enough, and a search for a long text can be quadratic. */
  private static final int TELLING_END = 16;

  private final Set<String> names;

  public CredentialNames(Collection<String> names) {
    this.names =
        names.stream().map(name -> name.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
  }

  boolean isName(String name) {
    return names.contains(name.toLowerCase(Locale.ROOT));
  }

  boolean anyIn(Set<String> lowerCaseKeys) {
    return !Collections.disjoint(names, lowerCaseKeys);
  }

  /** Returns false only if no {@code name=value} in a text has one of the names. */
  boolean mayBeParameterIn(String text) {
    for (int end = text.indexOf('='); end >= 0; end = text.indexOf('=', end + 1)) {
      int start = end;
      while (start > 0 && "?&;#=".indexOf(text.charAt(start - 1)) < 0) {
        start--;
      }
      if (isEncodedName(text.substring(start, end))
          || (text.charAt(start) == ' ' && isEncodedName(text.substring(start + 1, end)))) {
        return true;
      }
    }
    return false;
  }

  boolean isEncodedName(String name) {
    if (name.indexOf('%') < 0 && name.indexOf('+') < 0) {
      return isName(name);
    }
    try {
      return isName(URLDecoder.decode(name, StandardCharsets.UTF_8));
    } catch (IllegalArgumentException e) {
      return isName(name);
    }
  }

  /** Returns whether a raw body may hold a field with one of the names, however it is escaped. */
  boolean mayBeIn(String body) {
    String lower = body.toLowerCase(Locale.ROOT);
    return lower.contains("\\u00") || names.stream().anyMatch(lower::contains);
  }

  /** Returns whether an entry holds a credential: by its key, or as in {@code {key, value}}. */
  boolean isAt(RegoObject object, int index) {
    return object.keyAt(index) instanceof RegoString key
        && (isName(key.asString())
            || ((key.asString().equals("value") || key.asString().equals(RAW_VALUE))
                && (isName(object.get("key")) || isName(object.get("name")))));
  }

  private boolean isName(@Nullable RegoValue value) {
    return value instanceof RegoString && isName(value.asString());
  }

  /** Returns the ends of the credentials in documents. */
  List<String> secretsIn(List<RegoValue> documents) {
    return wholeSecretsIn(documents).stream()
        .filter(secret -> secret.length() >= SHORTEST_SECRET)
        .map(CredentialNames::endOf)
        .distinct()
        .limit(MOST_SECRETS)
        .toList();
  }

  Set<String> wholeSecretsIn(List<RegoValue> documents) {
    Set<String> secrets = new LinkedHashSet<>();
    documents.forEach(document -> collect(document, false, secrets));
    return secrets;
  }

  static String endOf(String secret) {
    return secret.substring(Math.max(0, secret.length() - TELLING_END));
  }

  private void collect(RegoValue value, boolean secret, Set<String> secrets) {
    if (value instanceof RegoCollection collection) {
      for (int i = 0; i < collection.size(); i++) {
        boolean named = value instanceof RegoObject object && isAt(object, i);
        RegoValue item = collection.valueAt(i);
        if (named
            && item instanceof RegoString
            && collection.keyAt(i).asString().equals(RAW_VALUE)) {
          split(fromBase64(item.asString()), secrets);
        }
        collect(item, secret || named, secrets);
      }
    } else if (secret && value instanceof RegoString) {
      split(value.asString(), secrets);
    }
  }

  /** Returns a text that is not Base64 as it is. */
  static String fromBase64(String text) {
    try {
      return new String(Base64.getDecoder().decode(text), StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      return text;
    }
  }

  /** A policy passes on a whole header, the token or password in it, or one of its cookies. */
  void split(String text, Collection<String> secrets) {
    secrets.add(text);
    for (String piece : text.replace(',', ';').split(";", -1)) {
      String part = piece.strip();
      int equals = part.indexOf('=');
      int space = part.indexOf(' ');
      if (space > 0 && (equals < 0 || space < equals)) {
        String token = part.substring(space + 1).strip();
        secrets.add(token);
        if (part.regionMatches(true, 0, "basic ", 0, space + 1)) {
          String login = fromBase64(token);
          secrets.add(login.substring(login.indexOf(':') + 1));
        }
      } else if (equals > 0) {
        int shortest = isName(part.substring(0, equals)) ? SHORTEST_SECRET : SHORTEST_COOKIE;
        add(part.substring(equals + 1).replace("\"", ""), shortest, secrets);
      }
    }
  }

  private static void add(String secret, int shortest, Collection<String> secrets) {
    if (secret.length() >= shortest) {
      secrets.add(secret);
    }
  }
}
