package dev.regate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.math.BigDecimal;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import tools.jackson.databind.annotation.JsonNaming;
import tools.jackson.databind.json.JsonMapper;

/** A policy reads an object as Jackson writes it. Jackson itself gives the expected values. */
class JsonMappingTest {
  enum Level {
    @JsonProperty("lo")
    LOW {},
    HIGH
  }

  record Sku(@JsonValue String code) {}

  record Address(String zipCode, String city) {}

  record Renamed(@JsonProperty("e_mail") String mail, @JsonIgnore String password, Sku sku) {}

  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  record Sparse(@Nullable String none, List<String> empty, List<Address> some) {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
  interface Pet {}

  record Cat(int livesLeft) implements Pet {}

  record Decorated(
      @JsonUnwrapped(prefix = "home_") Address home,
      @JsonIgnoreProperties("city") List<Address> others,
      @JsonRawValue String raw,
      @JsonFormat(shape = JsonFormat.Shape.STRING) long bigId,
      Pet pet) {
    @JsonAnyGetter
    Map<String, Object> extra() {
      return Map.of("more", new Cat(1));
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Scalars(
      Level low,
      Level high,
      byte[] bytes,
      int[] ints,
      char letter,
      double nan,
      BigDecimal price,
      URI link,
      Map<Level, Sku> byLevel,
      Address[] addresses) {}

  @JsonIdentityInfo(generator = ObjectIdGenerators.PropertyGenerator.class, property = "id")
  static class Person {
    public int id = 1;
    public Person boss = this;
    public Person[] team = {this};

    public String getBroken() {
      throw new IllegalStateException("no session");
    }
  }

  @JsonNaming(SnakeCaseStrategy.class)
  record OfThree(String fullName, Object inner) {}

  @JsonNaming(SnakeCaseStrategy.class)
  static class Member {
    public boolean isBlockedNow() {
      return true;
    }
  }

  record OfTwo(@JsonSerialize(using = ToStringSerializer.class) long bigId, Object inner) {}

  record Account(String fullName, long id, Address homeAddress, Pet pet) {}

  private static final Address HOME = new Address("1011", "Oslo");
  private static final Account ACCOUNT = new Account("Ana", 7, HOME, new Cat(9));

  private static Value read(UnaryOperator<PolicyEngine.Builder> setup, String term, Object input) {
    Outcome outcome =
        setup
            .apply(PolicyEngine.builder())
            .module("p.rego", "package p\nr := " + term)
            .build()
            .query("p/r")
            .evaluate(input);
    assertThat(outcome).isInstanceOf(Outcome.Defined.class);
    return ((Outcome.Defined) outcome).value();
  }

  private static String read(String term, Object input) {
    return read(builder -> builder, term, input).toJson().replace('"', '\'');
  }

  static Stream<Object> objects() {
    return Stream.of(
        new Renamed("a@example.com", "secret", new Sku("A1")),
        new Sparse(null, List.of(), List.of(HOME)),
        new Cat(9),
        new Decorated(HOME, List.of(HOME), "{\"a\": [1.0]}", 5, new Cat(2)),
        new Scalars(
            Level.LOW,
            Level.HIGH,
            new byte[] {1, 2},
            new int[] {3},
            'c',
            Double.NaN,
            new BigDecimal("1.50"),
            URI.create("urn:a"),
            Map.of(Level.LOW, new Sku("B")),
            new Address[] {HOME}),
        ACCOUNT);
  }

  private static ObjectMapper snakeTwo() {
    return new ObjectMapper() {}.setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .registerModule(new SimpleModule().addSerializer(long.class, ToStringSerializer.instance));
  }

  private static JsonMapper snakeThree() {
    return JsonMapper.builder()
        .propertyNamingStrategy(new SnakeCaseStrategy())
        .addModule(
            new tools.jackson.databind.module.SimpleModule()
                .addSerializer(
                    long.class, tools.jackson.databind.ser.std.ToStringSerializer.instance))
        .build();
  }

  @ParameterizedTest
  @MethodSource("objects")
  void object_underEachMapping_isWhatJacksonWrites(Object object) throws Exception {
    Value standard = Value.parseJson(new ObjectMapper().writeValueAsString(object));

    assertThat(Value.of(object)).isEqualTo(standard);
    assertThat(read(builder -> builder, "input", object)).isEqualTo(standard);
    assertThat(read(builder -> builder, "input.inner", new OfThree("", object)))
        .isEqualTo(standard);
    assertThat(Value.of(new OfThree("", object)).field("inner").map(JsonMappingTest::untyped))
        .hasValue(untyped(standard));
    assertThat(read(builder -> builder.fallbackObjectMapper(snakeThree()), "input", object))
        .isEqualTo(standard);
    assertThat(read(builder -> builder.objectMapper(snakeTwo()), "input", object))
        .isEqualTo(Value.parseJson(snakeTwo().writeValueAsString(object)));
    assertThat(read(builder -> builder.objectMapper(snakeThree()), "input", object))
        .isEqualTo(Value.parseJson(snakeThree().writeValueAsString(object)));
  }

  /** Jackson writes no type's name for a property that is declared as {@code Object}. */
  private static List<Map.Entry<String, Value>> untyped(Value object) {
    return object.asMap().entrySet().stream().filter(it -> !it.getKey().equals("kind")).toList();
  }

  @Test
  void classesAndTrees_ofBothLinesInOneInput_areEachReadByTheirOwn() throws Exception {
    Object trees =
        List.of(
            new ObjectMapper().readTree("{\"a\": [1, null, true]}"),
            new JsonMapper().readTree("{\"b\": [1.5, \"c\", {}]}"));
    Object mixed = new OfTwo(1, new OfThree("Ana", new OfTwo(2, trees)));
    String json =
        "{'bigId':'1','inner':{'full_name':'Ana','inner':"
            + "{'bigId':'2','inner':[{'a':[1,null,true]},{'b':[1.5,'c',{}]}]}}}";

    assertThat(read("input", mixed)).isEqualTo(json);
    assertThat(Value.of(mixed).toJson().replace('"', '\'')).isEqualTo(json);
    for (Object mapper : List.of(snakeTwo(), snakeThree())) {
      assertThat(read(builder -> builder.objectMapper(mapper), "input.inner", new OfTwo(1, trees)))
          .isEqualTo(Value.of(trees));
    }
  }

  @Test
  void optionalsTimesAndUuids_byDefault_arePlainValues() {
    Object values =
        List.of(
            Optional.of(HOME.city()),
            Optional.empty(),
            OptionalInt.of(3),
            Instant.EPOCH,
            LocalDate.of(2030, 1, 2),
            Duration.ofMinutes(1),
            new UUID(0, 1));
    String json =
        "['Oslo',null,3,'1970-01-01T00:00:00Z','2030-01-02','PT1M',"
            + "'00000000-0000-0000-0000-000000000001']";

    for (Object holder : List.of(new OfTwo(1, values), new OfThree("", values))) {
      assertThat(read("input.inner", holder)).isEqualTo(json);
      assertThat(read("input.inner", Value.of(holder))).isEqualTo(json);
    }
  }

  @Test
  void beanWithAnObjectId_inACycle_isReadLazily() {
    for (Object mapper : List.of(snakeTwo(), snakeThree())) {
      assertThat(
              read(builder -> builder.objectMapper(mapper), "input.boss.team[0].id", new Person()))
          .isEqualTo(Value.of(1));
    }
  }

  @Test
  void fallbackMapper_givenLate_addsItsNamesAndChangesNoField() {
    for (Object mapper : List.of(snakeTwo(), snakeThree())) {
      Supplier<Object> later = () -> mapper;
      String term =
          """
          [input.fullName, input.full_name, input.id, input.homeAddress.zip_code,
           input.home_address.zip_code, input.pet.lives_left, object.get(input, "nope", null)]""";

      assertThat(read(builder -> builder.fallbackObjectMapper(later), term, ACCOUNT).toJson())
          .isEqualTo("[\"Ana\",\"Ana\",7,\"1011\",\"1011\",9,null]");
    }
  }

  @Test
  void namingOfJackson3_byDefault_leavesTheJavaNamesReadable() {

    String term = "[input.full_name, input.fullName, input.inner.blockedNow, input.inner]";

    assertThat(read(term, new OfThree("Ana", new Member())))
        .isEqualTo("['Ana','Ana',true,{'blocked_now':true}]");
  }

  @Test
  void fallbackMapper_classThatOnlyItCanWrite_isRead() {
    class Secretive {
      @Override
      public String toString() {
        return "told";
      }
    }
    ObjectMapper mapper =
        new ObjectMapper()
            .registerModule(
                new SimpleModule().addSerializer(Secretive.class, ToStringSerializer.instance));

    assertThat(read(builder -> builder.fallbackObjectMapper(mapper), "input", new Secretive()))
        .isEqualTo(Value.of("told"));
  }

  static class Tags extends ArrayList<String> {
    @JsonValue
    String joined() {
      return String.join(",", this);
    }
  }

  static class Price extends BigDecimal {
    Price() {
      super(1);
    }

    @JsonValue
    String withCurrency() {
      return "1 EUR";
    }
  }

  record Containers(Tags tags, Price price, List<Map<Object, Integer>> counts) {}

  @Test
  @SuppressWarnings("JavaUtilDate") // Applications still have them.
  void containersAndNumbers_insideABean_areJacksonsAndOutsideAreAsTheyAre() throws Exception {
    Tags tags = new Tags();
    tags.add("blocked");
    Map<Object, Integer> counts =
        Map.of(new Date(0), 1, new Address("1", "a"), 2, Level.LOW, 3, 4L, 4, new Sku("s"), 5);
    var bean = new Containers(tags, new Price(), List.of(counts));
    Object outside = List.of(tags, new Price(), counts);

    assertThat(read(builder -> builder, "input", bean))
        .isEqualTo(Value.parseJson(new ObjectMapper().writeValueAsString(bean)));
    assertThat(read(builder -> builder, "input", outside)).isEqualTo(Value.of(outside));
  }

  @Test
  void objectMapper_thatIsNone_isRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PolicyEngine.builder().objectMapper("snake_case"))
        .withMessageContaining("not an ObjectMapper");
  }
}
