package dev.regate.internal.enforcement.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.Outcome;
import dev.regate.authz.Caller;
import dev.regate.authz.Request;
import dev.regate.internal.enforcement.http.BodyParser;
import dev.regate.internal.enforcement.http.ComputedObject;
import dev.regate.internal.enforcement.identity.Identity;
import dev.regate.internal.enforcement.identity.Peers;
import dev.regate.internal.enforcement.log.CapturedInput;
import dev.regate.internal.enforcement.log.CredentialNames;
import dev.regate.internal.enforcement.log.DecidingPolicy;
import dev.regate.internal.enforcement.log.Events;
import dev.regate.internal.enforcement.log.LoggedAnswer;
import dev.regate.internal.enforcement.log.PendingEvent;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.JavaMapping;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** An event that is written directly must be, byte for byte, the one that would be built. */
class DirectEventTest {
  private static final int CASES = Integer.getInteger("regate.direct.cases", 3000);
  private static final long LIMIT = 1 << 20;
  private static final Pattern KEY = Pattern.compile("\"([\\w:-]+)\":");
  private static final List<String> READS =
      List.of(
          "attributes/request/time",
          "attributes/request/http/body",
          "attributes/request/http/headers/authorization",
          "identity/claims",
          "parsed_body",
          "parsed_body/a",
          "parsed_query",
          "route/path",
          "route/template",
          "grpc/service",
          "tenant");

  @Test
  void directJson_randomRequestsWithSecretsAnywhere_equalsTheBuiltEvent() {
    int written = 0;
    int redactedFurther = 0;
    Events events = null;
    for (int seed = 0; seed < CASES; seed++) {
      Case drawn = new Case(seed, seed % 2 == 0 ? 0 : 25);
      if (seed % 8 == 0 || events == null) {
        // Each serves several requests, which must leave nothing behind in it.
        Case log = new Case(-seed, 25);
        events = log.events(log.chance(10) ? null : List.of("x-api-key", "session"));
      }
      PendingEvent entry = drawn.entry();
      String direct = direct(events, entry);
      String built = built(events, entry);
      if (direct != null) {
        written++;
        assertThat(direct).as("seed %d", seed).isEqualTo(built);
      } else if (built.contains("[REDACTED]")) {
        redactedFurther++;
      }
    }
    assertThat(written).isGreaterThan(CASES / 3);
    assertThat(redactedFurther).isGreaterThan(CASES / 10);
  }

  @Test
  void directJson_anyKeyOfTheEventIsACredentialsName_equalsTheBuiltEvent() {
    Set<String> tried = new TreeSet<>();
    for (int seed = 0; seed < 200; seed++) {
      Case plain = new Case(seed, 0);
      String json = direct(plain.events(List.of()), plain.entry());
      for (var key = KEY.matcher(Objects.requireNonNullElse(json, "")); key.find(); ) {
        if (tried.add(key.group(1)) || seed < 3) {
          Case again = new Case(seed, 0);
          Events events = again.events(List.of(key.group(1)));
          PendingEvent entry = again.entry();
          assertThat(direct(events, entry))
              .as("seed %d, %s", seed, key.group(1))
              .isIn(null, built(events, entry));
        }
      }
    }
    assertThat(tried)
        .contains("portValue", "size", "nanos", "revision", "rule_labels", "principal");
  }

  @Test
  void directJson_overTheLimit_givesUp() {
    Case drawn = new Case(0, 0);
    Events events = drawn.events(List.of());
    PendingEvent entry = drawn.entry();
    int length = Objects.requireNonNull(events.directJson(entry, LIMIT)).length;

    assertThat(events.directJson(entry, length)).isNotNull();
    assertThat(events.directJson(entry, length - 1)).isNull();
    assertThat(events.directJson(entry, 10)).isNull();
  }

  private static @Nullable String direct(Events events, PendingEvent entry) {
    byte[] json = events.directJson(entry, LIMIT);
    return json == null ? null : new String(json, UTF_8);
  }

  private static String built(Events events, PendingEvent entry) {
    return Objects.requireNonNull(events.unlessDropped(entry)).toJson();
  }

  private record Policy(Map<String, String> revisions) implements DecidingPolicy {
    @Override
    public boolean mayHaveLogRules() {
      return false;
    }

    @Override
    public Outcome evaluate(String path, RegoValue input) {
      return new Outcome.Undefined();
    }
  }

  private record Sent(
      String method,
      String path,
      @Nullable String query,
      String scheme,
      String host,
      String protocol,
      Map<String, List<String>> lines,
      long contentLength,
      boolean hasMessages,
      @Nullable Address source,
      @Nullable Address destination,
      @Nullable String contextPath,
      @Nullable Mapping mapping,
      Map<String, ?> extraInput)
      implements Request {
    @Override
    public Collection<String> headerNames() {
      return lines.keySet();
    }

    @Override
    public List<String> headers(String name) {
      return lines.entrySet().stream()
          .filter(line -> line.getKey().toLowerCase(Locale.ROOT).equals(name))
          .flatMap(line -> line.getValue().stream())
          .toList();
    }
  }

  /** One request and its decision. About one text in {@code oddOneIn} has to do with a secret. */
  private static final class Case {
    private final Random random;
    private final int oddOneIn;
    private final String secret;

    Case(int seed, int oddOneIn) {
      // Neighbouring seeds start alike.
      this.random = new Random(seed * 0x9E3779B97F4A7C15L);
      this.oddOneIn = oddOneIn;
      this.secret =
          odd()
              ? pick("protojson", "ext_authz", ":authority", "parsed_query", "[REDACTED]", "abc")
              : pick(
                  "s3cr3t",
                  "0123456789abcdefghijklmn",
                  "with\"quote\\and<more>&",
                  "pässwörd-\u2028-ünï",
                  "\uD83D\uDD11 and fourteen!!",
                  "lone-\uD83D-surrogate");
    }

    boolean chance(int oneIn) {
      return random.nextInt(oneIn) == 0;
    }

    private boolean odd() {
      return oddOneIn > 0 && chance(oddOneIn);
    }

    private String pick(String... texts) {
      return texts[random.nextInt(texts.length)];
    }

    private <T> @Nullable T maybe(Supplier<T> part) {
      return chance(3) ? null : part.get();
    }

    private String text() {
      if (!odd()) {
        return pick("", "ana", "a=b&c=d", "en;q=0.9", "<\"\\\n>", "é€\uD83D\uDE00", "\uDC80", "=");
      }
      return pick("", "x ", "?", "a=1; ", "#", "%20", "=", "\uD83D")
          + pick(
              secret,
              secret,
              secret.substring(Math.max(0, secret.length() - 16)),
              base64(secret),
              "access_token=t",
              "Access%5Ftoken=t",
              " session=t",
              "eyJhbGciOiJub25l.e30.c2ln")
          + pick("", "&z=1", " z");
    }

    private String name() {
      return odd()
          ? pick(
              text(), "Cookie", "access_token", "value", "rawValue", "key", "name", "\uFB01", "1")
          : pick("a", "b", "Zed", "x/y~z", "user-agent", "name");
    }

    private static String base64(String text) {
      return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
    }

    private Object document(int depth) {
      if (odd()) {
        return pick("a", "b").equals("a")
            ? Map.of(pick("key", "name"), "Authorization", pick("value", "rawValue"), text())
            : Map.of("rawValue", base64(text() + secret));
      }
      return switch (random.nextInt(depth == 0 ? 3 : 6)) {
        case 0 -> random.nextBoolean();
        case 1 -> random.nextInt(2000) / 4.0;
        case 2 -> text();
        case 3 -> List.of(document(depth - 1), document(depth - 1));
        case 4 -> new LinkedHashSet<>(List.of(text(), text()));
        default -> object(depth - 1);
      };
    }

    private Map<String, Object> object(int depth) {
      Map<String, Object> fields = new LinkedHashMap<>();
      for (int i = random.nextInt(3); i > 0; i--) {
        fields.put(name(), document(depth));
      }
      return fields;
    }

    private Instant time() {
      long unit = new long[] {1, 1000, 1_000_000, 1_000_000_000}[random.nextInt(4)];
      return Instant.ofEpochSecond(
          1_700_000_040L + random.nextInt(2),
          random.nextInt(1 << random.nextInt(30)) / unit * unit);
    }

    private Map<String, List<String>> headers() {
      Map<String, List<String>> lines = new LinkedHashMap<>();
      for (int i = random.nextInt(5); i > 0; i--) {
        lines.put(
            name(), chance(4) ? List.of(text(), text()) : chance(9) ? List.of() : List.of(text()));
      }
      if (chance(3)) {
        lines.put("Content-Type", List.of(pick("application/json", "text/plain", "a/b; =")));
      }
      if (odd()) {
        lines.putAll(Map.of(pick("Key", "name"), List.of("Cookie"), "Value", List.of(text())));
      }
      switch (random.nextInt(6)) {
        case 0 -> lines.put("Authorization", List.of("Bearer " + secret));
        case 1 -> lines.put("authorization", List.of("Basic " + base64("ben:" + secret)));
        case 2 -> lines.put("Cookie", List.of("theme=dark", "session=" + secret));
        case 3 -> lines.put("X-Api-Key", List.of(secret));
        case 4 -> lines.putAll(Map.of("cookie", List.of("id=" + secret), "session", List.of("")));
        default -> {}
      }
      return lines;
    }

    private Request.Address address() {
      return new Request.Address(odd() ? text() : pick("10.0.0.1", "0:0:0:0:0:0:0:1"), 8080);
    }

    private Sent request() {
      Map<String, Object> extra = new LinkedHashMap<>();
      if (chance(3)) {
        extra.put("grpc", Map.of("service", text()));
      }
      if (chance(6)) {
        extra.put(
            odd() ? name() : pick("route", "path_variables", "zone", "identity", "a"), document(2));
      }
      return new Sent(
          odd() ? text() : "GET",
          pick("/", "/shop/people", "/shop/%7Eana/")
              + (odd() ? URLEncoder.encode(text(), UTF_8) + pick("", "&session=t") : ""),
          maybe(
              () ->
                  odd()
                      ? text()
                      : pick("", "a=1&a=2&b", "%zz", "q=" + URLEncoder.encode(text(), UTF_8))),
          odd() ? text() : "https",
          odd() ? text() : "shop.example",
          odd() ? text() : pick("HTTP/1.1", "HTTP/2.0"),
          headers(),
          chance(2) ? 0 : random.nextInt(3) * 600L - 1,
          chance(4),
          maybe(this::address),
          maybe(this::address),
          maybe(() -> pick("", "/shop")),
          maybe(() -> new Request.Mapping("/people/{id}", Map.of(name(), text()))),
          extra);
    }

    private Sender sender() {
      RegoValue claims = chance(3) ? JavaValues.from(object(1), 9) : null;
      Caller caller = chance(2) ? null : Caller.of(text(), List.of(text())).withRoles(List.of("a"));
      Identity proved = chance(4) ? Peers.withSpiffeId("spiffe://shop/" + text()) : Identity.NONE;
      return new Sender(proved, caller, claims, null, null);
    }

    private @Nullable Content content() {
      Map<String, Object> body = object(2);
      return switch (random.nextInt(8)) {
        case 0 -> new Content.Bytes(JavaValues.from(body, 9).toJson().getBytes(UTF_8));
        case 1 -> new Content.Message(() -> body);
        case 2 -> new Content.Message(() -> new ComputedObject(List.of("a", "b"), RegoString::of));
        default -> null;
      };
    }

    /** Nothing is redacted if the names are null. */
    Events events(@Nullable List<String> moreNames) {
      List<String> names = new ArrayList<>(CredentialNames.USUAL);
      names.addAll(Objects.requireNonNullElse(moreNames, List.of()));
      return new Events(
          Map.of(name(), odd() ? "a-label's-text" : text()),
          "system/log/mask",
          "system/log/drop",
          moreNames == null ? null : new CredentialNames(names),
          Clock.systemUTC());
    }

    PendingEvent entry() {
      Map<String, Function<Request, ? extends @Nullable Object>> added = new HashMap<>();
      if (chance(4)) {
        Object tenant = maybe(() -> document(2));
        added.put("tenant", request -> tenant);
      }
      var rules =
          new InputRules(
              true,
              true,
              new ForwardedPrefixes(List.of()),
              new BodyParser(1000, 20, chance(8)),
              JavaMapping.STANDARD,
              Clock.fixed(time(), ZoneOffset.UTC),
              added,
              null);
      var input = new RequestInput(request(), DirectKind.INBOUND, sender(), content(), rules);
      read(input, "version");
      READS.stream().filter(path -> chance(5)).forEach(path -> read(input, path));
      Instant time = time();
      CapturedInput captured = input.capture(time);
      captured.seal(part -> ComputedObject.seal(part, LIMIT, () -> {}));
      return new PendingEvent(
          "4ca636c1-55e4-417a-b1d8-4aceb67960d1",
          "shop/allow",
          time,
          new Policy(chance(3) ? Map.of(name(), text()) : Map.of()),
          captured,
          CapturedInput.UNDEFINED,
          new LoggedAnswer(JavaValues.from(document(2), 9), null),
          chance(5) ? List.of(JavaValues.from(object(1), 9)) : List.of(),
          random.nextInt(5000),
          random.nextInt(5000),
          false);
    }

    /** Reads a part as a policy would. */
    private static void read(RequestInput input, String path) {
      try {
        RegoValue part = input.document();
        for (String name : path.split("/", -1)) {
          part = part == null ? null : part.get(RegoString.of(name));
        }
      } catch (InputInterruption e) {
        // The log has to cope with whatever is left unread.
      }
    }
  }
}
