package dev.regate.internal.operations.config;

import dev.regate.Value;
import dev.regate.spi.ConfigSection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads an object of OPA's configuration, and notes which keys have been asked for. */
public final class Section implements ConfigSection {
  private static final Logger LOG = LoggerFactory.getLogger("dev.regate.config");
  private static final long MOST_SECONDS = Duration.ofDays(365).toSeconds();

  private final String path;
  private final boolean present;
  private final Map<String, Value> entries;
  private final Set<String> read = ConcurrentHashMap.newKeySet();
  private final Map<String, Section> children = new ConcurrentHashMap<>();

  Section(String path, @Nullable Value value) {
    if (value != null && value.kind() != Value.Kind.OBJECT) {
      throw new IllegalArgumentException(path + " must be an object");
    }
    this.path = path;
    this.present = value != null;
    this.entries = value == null ? Map.of() : value.asMap();
  }

  @Override
  public boolean isPresent() {
    return present;
  }

  @Override
  public String name(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  /** Returns the keys, for a section whose keys the user chooses. */
  public Set<String> keys() {
    return entries.keySet();
  }

  @Override
  public boolean has(String key) {
    return value(key) != null;
  }

  @Override
  public Section section(String key) {
    return children.computeIfAbsent(key, this::handOver);
  }

  /** Returns a section that its reader finishes. */
  public Section handOver(String key) {
    return new Section(name(key), value(key));
  }

  @Override
  public String text(String key, String fallback) {
    Value value = value(key);
    return value == null ? fallback : text(key, value);
  }

  private String text(String key, Value value) {
    return switch (value.kind()) {
      case STRING -> value.asString();
      case NUMBER, BOOLEAN -> value.toJson();
      default -> throw new IllegalArgumentException(name(key) + " must be a single value");
    };
  }

  public String required(String key) {
    String text = text(key, "");
    if (text.isEmpty()) {
      throw new IllegalArgumentException(name(key) + " is missing or empty");
    }
    return text;
  }

  @Override
  public boolean flag(String key, boolean fallback) {
    return has(key) ? SettingText.flag(name(key), text(key, "")) : fallback;
  }

  @Override
  public long number(String key, long fallback, long min, long max) {
    return has(key) ? SettingText.number(name(key), text(key, ""), min, max) : fallback;
  }

  @Override
  public long limit(String key, long fallback, long forZero, long max) {
    long limit = number(key, fallback, 0, max);
    return limit == 0 ? forZero : limit;
  }

  public Duration seconds(String key, Duration fallback) {
    return has(key) ? Duration.ofSeconds(number(key, 0, 0, MOST_SECONDS)) : fallback;
  }

  @Override
  public List<String> list(String key) {
    Value value = value(key);
    return value != null && value.kind() == Value.Kind.ARRAY
        ? value.asList().stream().map(item -> text(key, item)).toList()
        : SettingText.list(name(key), text(key, ""));
  }

  /** Returns the entries of an object of single values, in order of key. */
  public Map<String, String> texts(String key) {
    Section section = section(key);
    Map<String, String> texts = new TreeMap<>();
    for (String each : section.keys()) {
      texts.put(each, section.text(each, ""));
    }
    return texts;
  }

  /** Returns the entries of an object, whatever they hold. */
  public Map<String, Value> values(String key) {
    return handOver(key).entries;
  }

  @Override
  public void warnIgnored(String... keys) {
    for (String key : keys) {
      if (has(key)) {
        LOG.warn("The OPA setting {} has no effect in Regate", name(key));
      }
    }
  }

  @Override
  public void finish() {
    List<String> unread = new ArrayList<>();
    addUnread(unread);
    Collections.sort(unread);
    if (!unread.isEmpty()) {
      throw new IllegalArgumentException(
          "these OPA settings are not supported: " + String.join(", ", unread));
    }
  }

  private void addUnread(List<String> names) {
    for (String key : entries.keySet()) {
      if (!read.contains(key)) {
        names.add(name(key));
      }
    }
    for (Section child : children.values()) {
      child.addUnread(names);
    }
  }

  private @Nullable Value value(String key) {
    String spelled = spelling(key, entries.keySet());
    read.add(spelled);
    Value value = entries.get(spelled);
    return value == null || value.kind() == Value.Kind.NULL ? null : value;
  }

  /** Returns the key as it is written among the others, or else as it is. */
  static String spelling(String key, Set<String> among) {
    for (String spelled : List.of(key, key.replace('_', '-'), key.replace('-', '_'))) {
      if (among.contains(spelled)) {
        return spelled;
      }
    }
    return key;
  }
}
