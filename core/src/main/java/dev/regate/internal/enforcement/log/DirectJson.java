package dev.regate.internal.enforcement.log;

import dev.regate.internal.enforcement.input.JsonPointer;
import dev.regate.internal.language.value.LazyObject;
import dev.regate.internal.language.value.Quoting;
import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.ValueWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The text of an event that is written without being built as a value first. It hides the headers
 * that have a credential's name, and nothing else. At any sign that {@link Redaction} might hide
 * more it gives up, so the text is either the same as that of the built event, or there is none.
 */
public final class DirectJson {
  /** An input that can write itself. It puts keys in the order that an object would. */
  public interface Source {
    void writeTo(DirectJson json);
  }

  private static final int USUAL_LENGTH = 1280;
  private static final JsonPointer HEADERS =
      new JsonPointer("/input/attributes/request/http/headers", true);
  private static final String MARK = Redaction.MARK.toJson();

  private final StringBuilder out = new StringBuilder(USUAL_LENGTH);
  private final @Nullable CredentialNames credentials;
  private final long maxChars;
  private final List<String> secrets = new ArrayList<>();
  private final List<String> masked = new ArrayList<>(2);
  private final List<String> unread = new ArrayList<>(4);
  private boolean givenUp;

  DirectJson(@Nullable CredentialNames credentials, long maxChars) {
    this.credentials = credentials;
    this.maxChars = maxChars;
  }

  /** Leaves the event to be built. */
  public void giveUp() {
    givenUp = true;
  }

  /** Announces, in lower case, the keys that will be written as {@link #syntax}. */
  public void fixedKeys(Set<String> keys) {
    givenUp |= credentials != null && credentials.anyIn(keys);
  }

  /** Appends text that is JSON already, and not the client's. */
  public DirectJson syntax(String json) {
    out.append(json);
    return this;
  }

  public DirectJson number(long number) {
    out.append(number);
    return this;
  }

  public DirectJson string(String text) {
    givenUp |= credentials != null && credentials.mayBeParameterIn(text);
    Quoting.json(text, out);
    return this;
  }

  /** Appends a key and its colon. */
  public DirectJson key(String name) {
    givenUp |= isTelling(name);
    return string(name).syntax(":");
  }

  public DirectJson value(RegoValue value) {
    if (!givenUp && isPlain(value)) {
      ValueWriter.appendJson(value, out, maxChars);
    } else {
      giveUp();
    }
    return this;
  }

  /** Appends an entry of the request's headers. */
  public void header(String name, String text) {
    if (credentials == null || !credentials.isName(name)) {
      key(name).string(text);
      return;
    }
    string(name).syntax(":").syntax(MARK);
    credentials.split(text, secrets);
    JsonPointer place = HEADERS.child(name);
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
    for (int i = 0; i < pointers.size(); i++) {
      Quoting.json(pointers.get(i), out.append(i == 0 ? start : ","));
    }
    out.append(pointers.isEmpty() ? "" : "]");
  }

  /** Returns whether a key may make a credential of the value under it. */
  private boolean isTelling(String key) {
    return credentials != null
        && (credentials.isName(key)
            || key.equals("value")
            || key.equals(CredentialNames.RAW_VALUE));
  }

  /** Returns whether a value is all there, and names no credential. */
  private boolean isPlain(RegoValue value) {
    if (value instanceof RegoString) {
      return credentials == null || !credentials.mayBeParameterIn(value.asString());
    } else if (value instanceof LazyObject) {
      return false;
    } else if (value instanceof RegoCollection collection) {
      for (int i = 0; i < collection.size(); i++) {
        if ((value instanceof RegoObject object && !isPlainKey(object, i))
            || !isPlain(collection.valueAt(i))) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isPlainKey(RegoObject object, int index) {
    return object.keyAt(index) instanceof RegoString key
        && isPlain(key)
        && !key.asString().equals(CredentialNames.RAW_VALUE)
        && (credentials == null || !credentials.isAt(object, index));
  }

  /** Returns the text, or null if the event has to be built. */
  @Nullable String finish() {
    if (givenUp || out.length() > maxChars || secrets.size() > CredentialNames.MOST_SECRETS) {
      return null;
    }
    String json = out.toString();
    if (credentials != null && json.contains(Redaction.TOKEN_START)) {
      return null;
    }
    for (String secret : secrets) {
      if (secret.length() >= CredentialNames.SHORTEST_SECRET && mayHold(json, secret)) {
        return null;
      }
    }
    return json;
  }

  /** Characters are escaped one by one, apart from surrogates, so one search covers all strings. */
  private static boolean mayHold(String json, String secret) {
    String end = CredentialNames.endOf(secret);
    if (Quoting.isPlainInJson(end)) {
      return json.contains(end);
    }
    String quoted = RegoString.of(end).toJson();
    return end.chars().anyMatch(c -> Character.isSurrogate((char) c))
        || json.contains(quoted.substring(1, quoted.length() - 1));
  }
}
