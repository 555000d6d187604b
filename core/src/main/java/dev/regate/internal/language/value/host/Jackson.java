package dev.regate.internal.language.value.host;

import dev.regate.Value;
import java.lang.annotation.Annotation;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The two lines of Jackson, of which either or both may be absent, and what they share. */
enum Jackson {
  TWO("com.fasterxml.jackson.databind."),
  THREE("tools.jackson.databind.");

  /** The standard mapping writes these as {@code toString} does, which is ISO 8601. */
  static final List<Class<?>> TIME_TYPES =
      List.of(TemporalAccessor.class, TemporalAmount.class, ZoneId.class);

  static final Map<Class<?>, Function<String, Object>> TIME_PARSERS =
      Map.ofEntries(
          Map.entry(Duration.class, Duration::parse),
          Map.entry(Instant.class, Instant::parse),
          Map.entry(LocalDate.class, LocalDate::parse),
          Map.entry(LocalDateTime.class, LocalDateTime::parse),
          Map.entry(LocalTime.class, LocalTime::parse),
          Map.entry(OffsetDateTime.class, OffsetDateTime::parse),
          Map.entry(OffsetTime.class, OffsetTime::parse),
          Map.entry(Period.class, Period::parse),
          Map.entry(Year.class, Year::parse),
          Map.entry(YearMonth.class, YearMonth::parse),
          Map.entry(ZoneId.class, ZoneId::of),
          Map.entry(ZonedDateTime.class, ZonedDateTime::parse));

  private static final Set<String> NAMING_ANNOTATIONS =
      Set.of("JsonAlias", "JsonGetter", "JsonManagedReference", "JsonProperty");

  private final String prefix;
  private final boolean present;

  Jackson(String prefix) {
    this.prefix = prefix;
    this.present = JavaTypes.isPresent(prefix + "ObjectMapper");
  }

  /** Returns the line of a mapper, or throws {@link IllegalArgumentException} if it is none. */
  static Jackson ofMapper(Object mapper) {
    for (Jackson line : values()) {
      if (JavaTypes.supertypeNames(mapper.getClass()).contains(line.prefix + "ObjectMapper")) {
        return line;
      }
    }
    throw new IllegalArgumentException(
        "a " + mapper.getClass().getName() + " is not an ObjectMapper of Jackson 2 or 3");
  }

  /** Returns the standard mapper of the line that a class is written for, or of any line. */
  static Mapper standardFor(Class<?> type) {
    if (THREE.present && (!TWO.present || THREE.isAloneInKnowing(type))) {
      return THREE.standard();
    }
    return TWO.present ? TWO.standard() : ReflectiveMapper.INSTANCE;
  }

  /** Returns whether an annotation leaves the JSON of its property's value as it is. */
  static boolean leavesValueAlone(Annotation annotation) {
    Class<?> type = annotation.annotationType();
    return !type.getName().contains(".jackson.")
        || NAMING_ANNOTATIONS.contains(type.getSimpleName());
  }

  Jackson other() {
    return this == TWO ? THREE : TWO;
  }

  Mapper adapt(Object mapper) {
    return this == TWO ? Jackson2Mapper.of(mapper) : Jackson3Mapper.of(mapper);
  }

  Mapper standard() {
    return this == TWO ? Jackson2Mapper.STANDARD : Jackson3Mapper.STANDARD;
  }

  /** Returns whether a class extends one of this line's, as the nodes of its trees do. */
  boolean owns(Class<?> type) {
    return present
        && JavaTypes.supertypeNames(type).stream().anyMatch(name -> name.startsWith(prefix));
  }

  /**
   * Returns whether this line's serializers must leave a class to {@link JavaMapping}.
   *
   * @param standard false for the application's mapper, which ignores the other line's annotations
   */
  boolean handsOver(Class<?> type, boolean standard) {
    return Value.class.isAssignableFrom(type)
        || JavaTypes.isPending(type)
        || Hibernate.isProxy(type)
        || (standard ? other().isAloneInKnowing(type) : other().owns(type));
  }

  private boolean isAloneInKnowing(Class<?> type) {
    return knows(type) && !other().knows(type);
  }

  private boolean knows(Class<?> type) {
    return present && (owns(type) || JavaTypes.hasAnnotationFrom(prefix, type));
  }
}
