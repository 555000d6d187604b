package dev.regate.internal.language.builtin.format;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.BuiltinException;
import dev.regate.internal.language.builtin.Operands;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The {@code time.*} functions. */
public final class Times {
  private static final long NANOS_PER_SECOND = 1_000_000_000L;
  private static final long NANOS_PER_DAY = 86_400 * NANOS_PER_SECOND;
  private static final Pattern DURATION_PART =
      Pattern.compile("\\G(?=\\.?\\d)(\\d*+)(?:\\.(\\d{0,19}+)\\d*+)?([^\\d.]++)");
  private static final Map<String, Long> UNIT_NANOS =
      Map.ofEntries(
          Map.entry("ns", 1L),
          Map.entry("us", 1_000L),
          Map.entry("µs", 1_000L),
          Map.entry("μs", 1_000L),
          Map.entry("ms", 1_000_000L),
          Map.entry("s", NANOS_PER_SECOND),
          Map.entry("m", 60 * NANOS_PER_SECOND),
          Map.entry("h", 3_600 * NANOS_PER_SECOND),
          Map.entry("d", NANOS_PER_DAY),
          Map.entry("w", 7 * NANOS_PER_DAY),
          Map.entry("y", 365 * NANOS_PER_DAY));

  private Times() {}

  public static List<Builtin> all() {
    return List.of(
        Builtin.general("time.now_ns", 0, (context, none) -> RegoNumber.of(context.nowNanos()))
            .with(Builtin.Trait.IMPURE),
        field(
            "time.date",
            time -> numbers(time.getYear(), time.getMonthValue(), time.getDayOfMonth())),
        field("time.clock", time -> numbers(time.getHour(), time.getMinute(), time.getSecond())),
        field(
            "time.weekday",
            time -> RegoString.of(TimeLayout.WEEKDAYS.get(time.getDayOfWeek().getValue() - 1))),
        Builtin.general(
            "time.add_date", 4, (context, operands) -> inRange(() -> addDate(operands))),
        Builtin.unary(
            "time.format",
            (context, a) -> RegoString.of(TimeLayout.of(context, layout(a, 1)).format(time(a, 1)))),
        Builtin.binary(
            "time.parse_ns",
            (context, a, b) ->
                parse(TimeLayout.of(context, Operands.string(a, 1)), Operands.string(b, 2))),
        Builtin.binary("time.diff", (context, a, b) -> diff(time(a, 1), time(b, 2))),
        Builtin.unary(
            "time.parse_rfc3339_ns",
            (context, a) -> inRange(() -> nanos(TimeParser.parseRfc3339(Operands.string(a, 1))))),
        Builtin.unary(
            "time.parse_duration_ns",
            (context, a) -> inRange(() -> parseDuration(Operands.string(a, 1)))));
  }

  private static Builtin field(String name, Function<ZonedDateTime, RegoValue> read) {
    return Builtin.unary(name, (context, a) -> read.apply(time(a, 1)));
  }

  private static RegoValue numbers(int... values) {
    RegoValue[] numbers = new RegoValue[values.length];
    for (int i = 0; i < values.length; i++) {
      numbers[i] = RegoNumber.of(values[i]);
    }
    return RegoArray.of(numbers);
  }

  private static RegoValue parse(TimeLayout layout, String text) {
    return inRange(() -> nanos(TimeParser.parse(layout, text)));
  }

  private static RegoValue inRange(LongSupplier nanos) {
    try {
      return RegoNumber.of(nanos.getAsLong());
    } catch (ArithmeticException | DateTimeException e) {
      throw BuiltinException.failure(
          "time is invalid or outside of valid range: " + e.getMessage());
    }
  }

  /** Reads nanoseconds since the epoch, or {@code [ns, zone]}. */
  private static ZonedDateTime time(RegoValue operand, int position) {
    RegoArray parts = operand instanceof RegoArray array ? array : RegoArray.EMPTY;
    RegoNumber nanos = Operands.number(parts.size() > 0 ? parts.valueAt(0) : operand, position);
    // OPA checks the type of the layout even where it has no use for one.
    layout(operand, position);
    if (!nanos.isLong()) {
      throw BuiltinException.failure("timestamp too big");
    }
    return Instant.EPOCH
        .plusNanos(nanos.longValue())
        .atZone(Zones.named(parts.size() > 1 ? Operands.string(parts.valueAt(1), position) : ""));
  }

  /** Reads the layout of {@code [ns, zone, layout]}. */
  private static String layout(RegoValue operand, int position) {
    String layout =
        operand instanceof RegoArray array && array.size() > 2
            ? Operands.string(array.valueAt(2), position)
            : "";
    return layout.isEmpty() ? "RFC3339Nano" : layout;
  }

  /** Days past the end of a month run on into the next, as in Go. */
  private static long addDate(RegoValue[] operands) {
    ZonedDateTime time = time(operands[0], 1);
    long[] amounts =
        IntStream.range(1, 4).mapToLong(i -> Operands.integer(operands[i], i + 1)).toArray();
    Instant wallClock =
        time.toLocalDateTime()
            .withDayOfMonth(1)
            .plusYears(amounts[0])
            .plusMonths(amounts[1])
            .plusDays(amounts[2])
            .plusDays(time.getDayOfMonth() - 1L)
            .toInstant(ZoneOffset.UTC);
    // Two guesses at the offset settle a skipped or repeated hour as Go settles it.
    ZoneRules rules = time.getZone().getRules();
    Instant guess = wallClock.minusSeconds(rules.getOffset(wallClock).getTotalSeconds());
    return nanos(wallClock.minusSeconds(rules.getOffset(guess).getTotalSeconds()));
  }

  private static long nanos(Instant instant) {
    // The earliest time is in range although its whole second is not.
    int borrowed = instant.getEpochSecond() < 0 ? 1 : 0;
    return Math.addExact(
        Math.multiplyExact(instant.getEpochSecond() + borrowed, NANOS_PER_SECOND),
        instant.getNano() - borrowed * NANOS_PER_SECOND);
  }

  private static RegoValue diff(ZonedDateTime first, ZonedDateTime second) {
    ZonedDateTime other = second.withZoneSameInstant(first.getZone());
    ZonedDateTime from = first.isAfter(other) ? other : first;
    ZonedDateTime to = first.isAfter(other) ? first : other;
    int[] parts = {
      to.getYear() - from.getYear(),
      to.getMonthValue() - from.getMonthValue(),
      to.getDayOfMonth() - from.getDayOfMonth(),
      to.getHour() - from.getHour(),
      to.getMinute() - from.getMinute(),
      to.getSecond() - from.getSecond()
    };
    int[] bases = {0, 12, from.toLocalDate().lengthOfMonth(), 24, 60, 60};
    for (int i = parts.length - 1; i > 0; i--) {
      if (parts[i] < 0) {
        parts[i] += bases[i];
        parts[i - 1]--;
      }
    }
    return numbers(parts);
  }

  private static long parseDuration(String text) {
    int sign = text.startsWith("-") ? -1 : 1;
    String unsigned = sign < 0 || text.startsWith("+") ? text.substring(1) : text;
    Matcher part = DURATION_PART.matcher(unsigned);
    long total = 0;
    int end = 0;
    for (; part.find(); end = part.end()) {
      Long unit = UNIT_NANOS.get(part.group(3));
      if (unit == null) {
        throw BuiltinException.failure("unknown unit in duration " + RegoString.of(text));
      }
      String fraction = Objects.requireNonNullElse(part.group(2), "");
      // Go scales the fraction as a double, and its rounding shows.
      long extra =
          (long) (Double.parseDouble("0" + fraction) * (unit / Math.pow(10, fraction.length())));
      total = Math.addExact(total, Math.multiplyExact(signed(sign, part.group(1)), unit));
      total = Math.addExact(total, sign * extra);
    }
    if (!unsigned.equals("0") && (end == 0 || end < unsigned.length())) {
      throw BuiltinException.failure("invalid duration " + RegoString.of(text));
    }
    return total;
  }

  private static long signed(int sign, String digits) {
    long value = 0;
    for (int i = 0; i < digits.length(); i++) {
      value = Math.addExact(Math.multiplyExact(value, 10), (long) sign * (digits.charAt(i) - '0'));
    }
    return value;
  }
}
