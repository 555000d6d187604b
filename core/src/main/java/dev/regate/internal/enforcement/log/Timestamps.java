package dev.regate.internal.enforcement.log;

import java.time.Instant;

/** Spells times as {@link Instant#toString} does, and works out each second once. Thread-safe. */
final class Timestamps {
  private record Second(long sinceEpoch, String text) {
    static Second of(long sinceEpoch) {
      String zoned = Instant.ofEpochSecond(sinceEpoch).toString();
      return new Second(sinceEpoch, zoned.substring(0, zoned.length() - 1));
    }
  }

  private volatile Second latest = new Second(0, "1970-01-01T00:00:00");

  String text(Instant time) {
    Second second = latest;
    if (second.sinceEpoch() != time.getEpochSecond()) {
      second = Second.of(time.getEpochSecond());
      latest = second;
    }
    if (time.getNano() == 0) {
      return second.text() + "Z";
    }
    // The leading one keeps the zeros after it, and then makes way for the point.
    int fraction = 1_000_000_000 + time.getNano();
    while (fraction % 1000 == 0) {
      fraction /= 1000;
    }
    StringBuilder text = new StringBuilder(32).append(second.text()).append(fraction).append('Z');
    text.setCharAt(second.text().length(), '.');
    return text.toString();
  }
}
