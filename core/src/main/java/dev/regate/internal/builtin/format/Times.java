package dev.regate.internal.builtin.format;

import dev.regate.internal.builtin.Builtin;
import dev.regate.internal.builtin.BuiltinException;
import dev.regate.internal.builtin.Operands;
import dev.regate.internal.value.RegoArray;
import dev.regate.internal.value.RegoNumber;
import dev.regate.internal.value.RegoString;
import dev.regate.internal.value.RegoValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The {@code time.*} functions. */
final class Times {
  private static final Pattern RFC_3339 =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d([.,]\\d++)?(Z|[+-]\\d\\d:\\d\\d)");
  private static final Pattern DURATION_PART =
      Pattern.compile("\\G(\\d{1,30}+\\.?\\d{0,30}+|\\.\\d{1,30}+)([^\\d.]++)");
  private static final Map<String, Long> UNIT_NANOS =
      Map.of(
          "ns",
          1L,
          "us",
          1_000L,
          "µs",
          1_000L,
          "μs",
          1_000L,
          "ms",
          1_000_000L,
          "s",
          1_000_000_000L,
          "m",
          60_000_000_000L,
          "h",
          3_600_000_000_000L);

  private Times() {}

  static List<Builtin> all() {
    return List.of(
        Builtin.general("time.now_ns", 0, (context, none) -> RegoNumber.of(context.nowNanos()))
            .with(Builtin.Trait.IMPURE),
        field(
            "time.date",
            time -> numbers(time.getYear(), time.getMonthValue(), time.getDayOfMonth())),
        field("time.clock", time -> numbers(time.getHour(), time.getMinute(), time.getSecond())),
        field(
            "time.weekday",
            time -> RegoString.of(time.getDayOfWeek().getDisplayName(TextStyle.FULL, Locale.US))),
        Builtin.general(
            "time.add_date", 4, (context, operands) -> inRange(() -> addDate(operands))),
        Builtin.unary(
            "time.format",
            (context, a) -> RegoString.of(TimeLayouts.format(time(a, 1), layout(a)))),
        Builtin.binary(
            "time.parse_ns",
            (context, a, b) ->
                inRange(
                    () -> nanos(TimeLayouts.parse(Operands.string(a, 1), Operands.string(b, 2))))),
        Builtin.binary("time.diff", (context, a, b) -> diff(time(a, 1), time(b, 2))),
        Builtin.unary(
            "time.parse_rfc3339_ns",
            (context, a) -> inRange(() -> parseRfc3339(Operands.string(a, 1)))),
        Builtin.unary(
            "time.parse_duration_ns",
            (context, a) -> inRange(() -> parseDuration(Operands.string(a, 1)))));
  }

  private static Builtin field(String name, Function<ZonedDateTime, RegoValue> read) {
    return Builtin.unary(name, (context, a) -> read.apply(time(a, 1)));
  }

  private static RegoValue numbers(int... values) {
    return RegoArray.copyOf(Arrays.stream(values).mapToObj(value -> RegoNumber.of(value)).toList());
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
    List<RegoValue> parts =
        operand instanceof RegoArray array && array.size() > 0
            ? array.elements()
            : List.of(operand);
    RegoNumber nanos = Operands.number(parts.get(0), position);
    if (!nanos.isLong()) {
      throw BuiltinException.failure("timestamp too big");
    }
    return Instant.EPOCH
        .plusNanos(nanos.longValue())
        .atZone(zone(parts.size() > 1 ? Operands.string(parts.get(1), position) : ""));
  }

  /** Reads the layout of {@code [ns, zone, layout]}. */
  private static String layout(RegoValue operand) {
    String layout =
        operand instanceof RegoArray array && array.size() > 2
            ? Operands.string(array.valueAt(2), 1)
            : "";
    return layout.isEmpty() ? "RFC3339Nano" : layout;
  }

  private static ZoneId zone(String name) {
    if (name.isEmpty() || name.equals("Local")) {
      return name.isEmpty() ? ZoneOffset.UTC : ZoneId.systemDefault();
    }
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw BuiltinException.failure("unknown time zone " + RegoString.of(name));
    }
  }

  /** Days past the end of a month run on into the next, as in Go. */
  private static long addDate(RegoValue[] operands) {
    ZonedDateTime time = time(operands[0], 1);
    long[] amounts =
        IntStream.range(1, 4)
            .mapToLong(i -> Operands.number(operands[i], i + 1).asNumber().intValueExact())
            .toArray();
    return nanos(
        time.toLocalDateTime()
            .withDayOfMonth(1)
            .plusYears(amounts[0])
            .plusMonths(amounts[1])
            .plusDays(amounts[2] + time.getDayOfMonth() - 1)
            .atZone(time.getZone())
            .toInstant());
  }

  private static long nanos(Instant instant) {
    return BigDecimal.valueOf(instant.getEpochSecond())
        .movePointRight(9)
        .add(BigDecimal.valueOf(instant.getNano()))
        .longValueExact();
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

  private static long parseRfc3339(String text) {
    if (!RFC_3339.matcher(text).matches()) {
      throw BuiltinException.failure(RegoString.of(text) + " is not an RFC 3339 time");
    }
    return nanos(OffsetDateTime.parse(text.replaceFirst("[.,](\\d{1,9})\\d*", ".$1")).toInstant());
  }

  private static long parseDuration(String text) {
    String unsigned = text.replaceFirst("^[+-]", "");
    Matcher part = DURATION_PART.matcher(unsigned);
    BigInteger total = BigInteger.ZERO;
    int end = 0;
    for (; part.find(); end = part.end()) {
      Long unit = UNIT_NANOS.get(part.group(2));
      if (unit == null) {
        throw BuiltinException.failure("unknown unit in duration " + RegoString.of(text));
      }
      total =
          total.add(
              new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit)).toBigInteger());
    }
    if (!unsigned.equals("0") && (end == 0 || end < unsigned.length())) {
      throw BuiltinException.failure("invalid duration " + RegoString.of(text));
    }
    return (text.startsWith("-") ? total.negate() : total).longValueExact();
  }
}
