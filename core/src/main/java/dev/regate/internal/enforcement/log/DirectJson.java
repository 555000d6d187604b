package dev.regate.internal.enforcement.log;

import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.Quoting;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoSequence;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes events that are not built as values first, one at a time. It hides the headers that have a
 * credential's name, and nothing else. At any sign that {@link Redaction} might hide more it gives
 * up, so the text is either the same as that of the built event, or there is none.
 */
public final class DirectJson {
  /** An input that can write itself. It puts keys in the order that an object would. */
  public interface Source {
    void writeTo(DirectJson json);
  }

  private static final JsonPointer HEADERS =
      new JsonPointer("/input/attributes/request/http/headers", true);
  private static final String HIDDEN = ":" + Redaction.MARK.toJson();

  private final JsonBuffer out = new JsonBuffer();
  private final @Nullable CredentialNames credentials;
  private final Map<String, JsonPointer> credentialHeaders = new HashMap<>();
  private final List<String> secrets = new ArrayList<>();
  private final List<String> masked = new ArrayList<>();
  private final List<String> unread = new ArrayList<>();
  private @Nullable Set<String> harmlessKeys;
  private long maxBytes;
  private boolean givenUp;

  DirectJson(@Nullable CredentialNames credentials) {
    this.credentials = credentials;
  }

  DirectJson start(long maxBytes) {
    this.maxBytes = maxBytes;
    givenUp = false;
    out.clear();
    masked.clear();
    unread.clear();
    return this;
  }

  int length() {
    return out.length();
  }

  /** Leaves the event to be built. */
  public void giveUp() {
    givenUp = true;
  }

  /** Announces, in a constant set and in lower case, the keys that come as {@link #syntax}. */
  @SuppressWarnings("ReferenceEquality") // Comparing them would cost as much as the check.
  public void fixedKeys(Set<String> keys) {
    if (credentials == null || keys == harmlessKeys) {
      return;
    } else if (credentials.anyIn(keys)) {
      giveUp();
    } else {
      harmlessKeys = keys;
    }
  }

  /** Appends ASCII text that is JSON already, and not the client's. */
  public DirectJson syntax(String json) {
    out.ascii(json);
    return this;
  }

  /** Appends what {@link #finish} has given earlier. */
  void checked(byte[] json) {
    out.utf8(json);
  }

  public DirectJson number(long number) {
    out.number(number);
    return this;
  }

  public DirectJson string(String text) {
    // Without '=' it holds no parameter, and without 'J' no JWT, since those start with "eyJ".
    if (!out.plainString(text, '=', 'J')) {
      givenUp |=
          credentials != null
              && (text.contains(Redaction.TOKEN_START) || credentials.mayBeParameterIn(text));
      out.string(text);
    }
    return this;
  }

  /** Appends a key and its colon. */
  public DirectJson key(String name) {
    givenUp |= credentials != null && credentials.isName(name);
    return ordinaryKey(name);
  }

  /** Appends a key that is not a credential's name. */
  private DirectJson ordinaryKey(String name) {
    // These may hold a credential all the same, as in {"key": "cookie", "value": ...}.
    givenUp |= name.equals("value") || name.equals(CredentialNames.RAW_VALUE);
    string(name);
    out.ascii(':');
    return this;
  }

  /** Gives up on a value that is lazy in any part. */
  public DirectJson value(RegoValue value) {
    if (givenUp || value instanceof LazyObject || out.length() > maxBytes) {
      giveUp();
    } else if (value instanceof RegoString) {
      string(value.asString());
    } else if (value instanceof RegoObject object) {
      object(object);
    } else if (value instanceof RegoSequence sequence) {
      sequence(sequence);
    } else if (value instanceof RegoCollection) {
      giveUp();
    } else if (value instanceof RegoNumber number) {
      out.ascii(number.spelling());
    } else {
      out.ascii(value instanceof RegoBoolean ? String.valueOf(value.isTrue()) : "null");
    }
    return this;
  }

  private void sequence(RegoSequence sequence) {
    out.ascii('[');
    for (int i = 0; i < sequence.size() && !givenUp; i++) {
      separate(i);
      value(sequence.valueAt(i));
    }
    out.ascii(']');
  }

  private void object(RegoObject object) {
    out.ascii('{');
    for (int i = 0; i < object.size() && !givenUp; i++) {
      if (object.keyAt(i) instanceof RegoString key
          && !key.asString().equals(CredentialNames.RAW_VALUE)
          && (credentials == null || !credentials.isAt(object, i))) {
        separate(i);
        string(key.asString());
        out.ascii(':');
        value(object.valueAt(i));
      } else {
        giveUp();
      }
    }
    out.ascii('}');
  }

  private void separate(int position) {
    if (position > 0) {
      out.ascii(',');
    }
  }

  /** Appends an entry of the request's headers. */
  public void header(String name, String text) {
    if (credentials == null || !credentials.isName(name)) {
      ordinaryKey(name).string(text);
      return;
    }
    string(name).syntax(HIDDEN);
    credentials.split(text, secrets);
    JsonPointer place = credentialHeaders.computeIfAbsent(name, HEADERS::child);
    givenUp |= !place.exact();
    masked.add(place.pointer());
  }

  /** Notes a part of the input that is missing. */
  public void unread(String pointer) {
    unread.add(pointer);
  }

  /** Appends the field {@code masked}, after a comma, unless it would be empty. */
  void maskedField() {
    pointers(",\"masked\":[", masked);
  }

  /** Appends the field {@code unread} in the same way. */
  void unreadField() {
    pointers(",\"unread\":[", unread);
  }

  private void pointers(String start, List<String> pointers) {
    if (!pointers.isEmpty()) {
      out.ascii(start);
      for (int i = 0; i < pointers.size(); i++) {
        separate(i);
        out.string(pointers.get(i));
      }
      out.ascii(']');
    }
  }

  /** Returns the text in UTF-8, or null if the event has to be built. */
  byte @Nullable [] finish() {
    boolean usable = !givenUp && out.length() <= maxBytes && !mayHoldSecret();
    secrets.clear();
    return usable ? out.toArray() : null;
  }

  private boolean mayHoldSecret() {
    if (secrets.size() > CredentialNames.MOST_SECRETS) {
      return true;
    }
    String json = secrets.isEmpty() ? "" : out.asLatin1();
    String previous = "";
    for (String secret : secrets) {
      // A header and the token in it end alike.
      String end = CredentialNames.endOf(secret);
      if (end.length() >= CredentialNames.SHORTEST_SECRET
          && !end.equals(previous)
          && mayHold(json, end)) {
        return true;
      }
      previous = end;
    }
    return false;
  }

  /** Characters are encoded one by one, apart from surrogates, so one search covers all strings. */
  private static boolean mayHold(String json, String text) {
    if (Quoting.isPlainInJson(text)) {
      return json.contains(text);
    }
    byte[] quoted = RegoString.of(text).toJson().getBytes(StandardCharsets.UTF_8);
    return text.chars().anyMatch(c -> Character.isSurrogate((char) c))
        || json.contains(new String(quoted, 1, quoted.length - 2, StandardCharsets.ISO_8859_1));
  }
}
