package dev.regate.internal.builtin.format;

import dev.regate.internal.builtin.BuiltinException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Go's time layouts, which spell out how to write 2006-01-02 15:04:05 -0700. */
final class TimeLayouts {
  private static final Pattern ELEMENT =
      Pattern.compile(
          "January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|0[1-6]|15|_2(?!006)|[1-5]|PM|pm|[-Z]07(?::00:00|0000|:00|00)?|[.,](?:0++|9++)(?!\\d)");
  private static final Map<String, String> NAMED =
      Map.of(
          "ANSIC",
          "Mon Jan _2 15:04:05 2006",
          "UnixDate",
          "Mon Jan _2 15:04:05 MST 2006",
          "RubyDate",
          "Mon Jan 02 15:04:05 -0700 2006",
          "RFC822",
          "02 Jan 06 15:04 MST",
          "RFC822Z",
          "02 Jan 06 15:04 -0700",
          "RFC850",
          "Monday, 02-Jan-06 15:04:05 MST",
          "RFC1123",
          "Mon, 02 Jan 2006 15:04:05 MST",
          "RFC1123Z",
          "Mon, 02 Jan 2006 15:04:05 -0700",
          "RFC3339",
          "2006-01-02T15:04:05Z07:00",
          "RFC3339Nano",
          "2006-01-02T15:04:05.999999999Z07:00");

  private TimeLayouts() {}

  static String format(ZonedDateTime time, String layout) {
    return ELEMENT
        .matcher(NAMED.getOrDefault(layout, layout))
        .replaceAll(element -> write(time, element.group()));
  }

  private static String write(ZonedDateTime time, String element) {
    if (isFraction(element)) {
      String digits =
          String.format(Locale.ROOT, "%09d", time.getNano())
              .substring(0, Math.min(9, element.length() - 1));
      return element.endsWith("0")
          ? element.charAt(0) + digits
          : (element.charAt(0) + digits).replaceFirst("[.,]?0*$", "");
    } else if (isOffset(element)) {
      int width =
          List.of("07", "0700", "07:00", "070000", "07:00:00").indexOf(element.substring(1)) + 1;
      return time.format(
          DateTimeFormatter.ofPattern(
              (element.startsWith("Z") ? "X" : "x").repeat(width), Locale.US));
    } else if (element.equals("MST") && time.getZone().equals(ZoneOffset.UTC)) {
      return "UTC";
    }
    String text = time.format(DateTimeFormatter.ofPattern(javaPattern(element), Locale.US));
    return element.equals("pm") ? text.toLowerCase(Locale.ROOT) : text;
  }

  private static String javaPattern(String element) {
    return switch (element) {
      case "January" -> "MMMM";
      case "Jan" -> "MMM";
      case "Monday" -> "EEEE";
      case "Mon" -> "EEE";
      case "MST" -> "zzz";
      case "2006" -> "uuuu";
      case "002" -> "DDD";
      case "15" -> "HH";
      case "_2" -> "ppd";
      case "PM", "pm" -> "a";
      default ->
          String.valueOf("Mdhmsu".charAt(Integer.parseInt(element) - 1)).repeat(element.length());
    };
  }

  private static boolean isFraction(String element) {
    return element.startsWith(".") || element.startsWith(",");
  }

  private static boolean isOffset(String element) {
    return element.startsWith("-") || element.startsWith("Z");
  }

  /** A zone's abbreviation counts as UTC, as it does for OPA on a machine in UTC. */
  static Instant parse(String layoutOrName, String text) {
    String layout = NAMED.getOrDefault(layoutOrName, layoutOrName);
    Map<Character, String> fields = new HashMap<>();
    Matcher element = ELEMENT.matcher(layout);
    int position = 0;
    int from = 0;
    for (; element.find(); from = element.end()) {
      position += take(literal(layout.substring(from, element.start())), text, position).length();
      String name = element.group();
      String value = take(syntax(name), text, position);
      position += value.length();
      char field =
          isFraction(name)
              ? 'n'
              : isOffset(name) ? 'x' : javaPattern(name).charAt(javaPattern(name).length() - 1);
      fields.put(field, value.strip());
      // Seconds may carry a fraction that the layout does not show.
      if (field == 's' && !layout.substring(element.end()).matches("(?s)[.,][09].*")) {
        String fraction = take(syntax(".9"), text, position);
        position += fraction.length();
        fields.put('n', fraction);
      }
    }
    take(literal(layout.substring(from)) + "\\z", text, position);
    return instant(fields);
  }

  private static String literal(String text) {
    return Arrays.stream(text.split(" +", -1))
        .map(Pattern::quote)
        .collect(Collectors.joining(" ++"));
  }

  private static String syntax(String element) {
    if (isFraction(element)) {
      return element.endsWith("0") ? "[.,]\\d{" + (element.length() - 1) + "}" : "(?:[.,]\\d++)?";
    } else if (isOffset(element)) {
      return (element.startsWith("Z") ? "Z|" : "")
          + "[-+]"
          + element.substring(1).replaceAll("\\d", "\\\\d");
    }
    return switch (element) {
      case "January", "Jan", "Monday", "Mon" -> {
        TextStyle style = element.length() == 3 ? TextStyle.SHORT : TextStyle.FULL;
        Stream<String> names =
            element.startsWith("J")
                ? Arrays.stream(Month.values()).map(month -> month.getDisplayName(style, Locale.US))
                : Arrays.stream(DayOfWeek.values())
                    .map(day -> day.getDisplayName(style, Locale.US));
        yield names.collect(Collectors.joining("|", "(?i)", ""));
      }
      case "MST" -> "[A-Z]{3,5}";
      case "PM" -> "AM|PM";
      case "pm" -> "am|pm";
      case "_2" -> " ?\\d\\d?";
      default ->
          element.length() == 1 || element.equals("15")
              ? "\\d\\d?"
              : "\\d{" + element.length() + "}";
    };
  }

  private static String take(String regex, String text, int position) {
    Matcher match = Pattern.compile(regex).matcher(text).region(position, text.length());
    if (!match.lookingAt()) {
      throw BuiltinException.failure(
          "the time does not fit the layout at character " + (position + 1));
    }
    return match.group();
  }

  private static Instant instant(Map<Character, String> fields) {
    int year = number(fields, 'u', 0);
    if (fields.getOrDefault('u', "").length() == 2) {
      year += year >= 69 ? 1900 : 2000;
    }
    String monthText = fields.getOrDefault('M', "1").toUpperCase(Locale.ROOT);
    Month month =
        Arrays.stream(Month.values())
            .filter(each -> each.name().startsWith(monthText))
            .findFirst()
            .orElseGet(() -> Month.of(Integer.parseInt(monthText)));
    if (number(fields, 'h', 0) > 12) {
      throw BuiltinException.failure("hour out of range");
    }
    int hour = number(fields, 'H', number(fields, 'h', 0));
    if (fields.containsKey('a') && hour <= 12) {
      hour = hour % 12 + ("PM".equalsIgnoreCase(fields.get('a')) ? 12 : 0);
    }
    int nanos =
        Integer.parseInt(
            (fields.getOrDefault('n', "").replaceFirst("[.,]", "") + "000000000").substring(0, 9));
    LocalDateTime time =
        LocalDateTime.of(
            year,
            month,
            number(fields, 'd', 1),
            hour,
            number(fields, 'm', 0),
            number(fields, 's', 0),
            nanos);
    return time.withDayOfYear(number(fields, 'D', time.getDayOfYear()))
        .toInstant(ZoneOffset.of(fields.getOrDefault('x', "Z")));
  }

  private static int number(Map<Character, String> fields, char field, int absent) {
    String text = fields.get(field);
    return text == null ? absent : Integer.parseInt(text);
  }
}
