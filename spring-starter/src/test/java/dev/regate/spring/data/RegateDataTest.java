package dev.regate.spring.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.spring.PolicyEngineCustomizer;
import dev.regate.spring.RegateData;
import dev.regate.spring.RegatePreAuthorize;
import dev.regate.spring.autoconfigure.RegateAutoConfiguration;
import dev.regate.spring.library.Revocations;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Predicate;
import org.hibernate.SessionFactory;
import org.hibernate.stat.Statistics;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.FilterType;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.data.repository.CrudRepository;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RegateDataTest {
  private static final String POLICY =
      """
      package p

      owner := data.tickets[input.id].owner

      watchers := data.tickets[input.id].watchers

      may_read if data.guarded[input.args.id].owner == input.identity.name

      unused if not data.deferred[input.id]

      version := data.versions[input.id]

      # METADATA
      # compile:
      #   unknowns: [input.tickets]
      include if input.tickets.owner == data.tickets[1].owner
      """;

  @Entity(name = "Ticket")
  public static class Ticket {
    @Id public long id;
    public String owner = "";
    @ElementCollection List<String> watchers = new ArrayList<>();

    static Ticket of(long id, String owner) {
      Ticket ticket = new Ticket();
      ticket.id = id;
      ticket.owner = owner;
      ticket.watchers.add("cy");
      return ticket;
    }

    public List<String> getWatchers() {
      return watchers;
    }
  }

  /** Its filter needs the provider that it is itself. */
  @RegateRowFilter("p/include")
  interface Tickets extends CrudRepository<Ticket, Long> {
    @Override
    @RegateData("tickets")
    Optional<Ticket> findById(Long id);
  }

  static class Desk {
    private final Tickets tickets;
    final PolicyEngine engine;
    int versionsAsked;

    Desk(Tickets tickets, PolicyEngine engine) {
      this.tickets = tickets;
      this.engine = engine;
    }

    @RegateData("guarded")
    @RegatePreAuthorize("p/may_read")
    public Optional<Ticket> read(long id) {
      return tickets.findById(id);
    }

    @RegateData("deferred")
    public Mono<Boolean> exists(long id) {
      return Mono.fromCallable(() -> tickets.existsById(id));
    }

    @RegateData(value = "versions", timeLimit = "${desk.limit:1m}", cacheFor = "1h")
    public List<Integer> version(UUID id) {
      return List.of(id.version(), ++versionsAsked);
    }
  }

  @EnableJpaRepositories(
      considerNestedRepositories = true,
      includeFilters =
          @ComponentScan.Filter(type = FilterType.ASSIGNABLE_TYPE, value = Tickets.class))
  static class Repositories {}

  private final EntityManagerFactory factory =
      JpaApps.hibernate("jdbc:h2:mem:tickets;DB_CLOSE_DELAY=-1", "create-drop", Ticket.class);
  private final JpaTransactionManager transactions = new JpaTransactionManager(factory);
  private final EntityManager entities =
      SharedEntityManagerCreator.createSharedEntityManager(factory);
  private final AnnotationConfigApplicationContext app =
      context(POLICY, Repositories.class, Desk.class);

  private static AnnotationConfigApplicationContext context(String policy, Class<?>... beans) {
    var context = new AnnotationConfigApplicationContext();
    TestPropertyValues.of(
            "regate.grpc.enabled=false", "regate.policies=", "regate.limits.evaluation-time=1m")
        .applyTo(context);
    context.registerBean(
        PolicyEngineCustomizer.class, () -> engine -> engine.module("p.rego", policy));
    context.register(beans);
    context.register(RegateAutoConfiguration.class);
    return context;
  }

  @BeforeAll
  void start() {
    new TransactionTemplate(transactions)
        .executeWithoutResult(
            status -> List.of(Ticket.of(1, "ana"), Ticket.of(2, "bo")).forEach(entities::persist));
    app.registerBean("entityManagerFactory", EntityManagerFactory.class, () -> factory);
    app.registerBean("transactionManager", JpaTransactionManager.class, () -> transactions);
    app.refresh();
  }

  @AfterEach
  void thread_always_isLeftAsItWas() {
    SecurityContextHolder.clearContext();
    assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
  }

  @AfterAll
  void stop() {
    app.close();
  }

  private String ask(String rule, Object id) {
    Outcome outcome = app.getBean(PolicyEngine.class).query("p/" + rule).evaluate(Map.of("id", id));
    return outcome instanceof Outcome.Defined defined
        ? defined.value().toJson()
        : outcome instanceof Outcome.Failed ? outcome.toString() : "undefined";
  }

  @Test
  void key_ofAnyForm_isConvertedOrUndefined() {
    assertThat(List.of(2, "2", "02")).allMatch(id -> ask("owner", id).equals("\"bo\""));
    assertThat(List.of(3, "x", "", "99999999999999999999"))
        .allMatch(id -> ask("owner", id).equals("undefined"));
  }

  @Test
  void cacheFor_sameKey_callsTheMethodOnce() {
    UUID id = UUID.nameUUIDFromBytes(new byte[0]);

    assertThat(List.of(ask("version", id), ask("version", id))).containsOnly("[3,1]");
  }

  @Test
  void lazyAssociation_outsideATransaction_isLoadedOnlyIfRead() {
    Statistics statistics = factory.unwrap(SessionFactory.class).getStatistics();
    statistics.setStatisticsEnabled(true);

    assertThat(ask("owner", 1)).isEqualTo("\"ana\"");
    assertThat(statistics.getCollectionLoadCount()).isZero();
    assertThat(ask("watchers", 1)).isEqualTo("[\"cy\"]");
    assertThat(statistics.getCollectionLoadCount()).isOne();
    assertThat(statistics.getSessionCloseCount()).isEqualTo(statistics.getSessionOpenCount());
  }

  @Test
  void provider_inTheCallersTransaction_seesItsChanges() {
    new TransactionTemplate(transactions)
        .executeWithoutResult(
            status -> {
              entities.persist(Ticket.of(5, "di"));
              status.setRollbackOnly();

              assertThat(ask("owner", 5)).isEqualTo("\"di\"");
            });
  }

  @Test
  void guardedMethodAndRepository_thatAreProviders_stillGuardOtherCallers() {
    Desk desk = app.getBean(Desk.class);
    SecurityContextHolder.getContext()
        .setAuthentication(new TestingAuthenticationToken("ana", "", "USER"));

    assertThat(desk.read(1)).isPresent();
    assertThatThrownBy(() -> desk.read(2)).isInstanceOf(AccessDeniedException.class);
    new TransactionTemplate(transactions)
        .executeWithoutResult(
            status -> {
              // The provider leaves the row in the persistence context, where it must stay hidden.
              assertThat(ask("owner", 2)).isEqualTo("\"bo\"");
              assertThat(app.getBean(Tickets.class).findById(2L)).isEmpty();
            });
  }

  @Test
  void mono_readingARepositoryWhenSubscribed_seesRowsThatTheCallerMayNot() {
    SecurityContextHolder.getContext()
        .setAuthentication(new TestingAuthenticationToken("ana", "", "USER"));

    assertThat(ask("unused", 2)).isEqualTo("undefined");
    assertThat(ask("unused", 9)).isEqualTo("true");
  }

  static class TwoKeys {
    @RegateData("a")
    public String find(String first, String second) {
      return first + second;
    }
  }

  static class SameName {
    @RegateData("a")
    public String one(String key) {
      return key;
    }

    @RegateData("a")
    public String other(String key) {
      return key;
    }
  }

  static class Hidden {
    static class Lookup implements Function<String, String> {
      @Override
      @RegateData("a")
      public String apply(String key) {
        return key;
      }
    }

    @Bean
    @DependsOn("regatePolicyEngine")
    Function<String, String> lookup() {
      return new Lookup();
    }
  }

  static class HiddenAndLazy {
    @Bean
    @Lazy
    Function<String, String> lookup() {
      return new Hidden.Lookup();
    }
  }

  static class HiddenPrototype {
    @Bean
    @Scope("prototype")
    Function<String, String> lookup() {
      return new Hidden.Lookup();
    }
  }

  static class MadeByALibrary {
    @Bean
    @Lazy
    Predicate<String> revocations() {
      return Revocations.create();
    }
  }

  static class MadeByReflection {
    @Bean
    @Lazy
    Object revocations() throws ReflectiveOperationException {
      return Class.forName("dev.regate.spring.library.Revocations").getConstructor().newInstance();
    }
  }

  static class MadeByAFactoryBean implements FactoryBean<Predicate<String>> {
    @Override
    public Predicate<String> getObject() {
      return Revocations.create();
    }

    @Override
    public Class<?> getObjectType() {
      return Predicate.class;
    }
  }

  static class InheritedFromALibrary {
    @Bean
    @Lazy
    Predicate<String> revocations() {
      return new Revocations() {};
    }
  }

  static class Deferred {
    @RegateData("a")
    public Callable<String> find(String key) {
      return () -> key;
    }
  }

  static class LazyLookalike {
    @Bean
    @Lazy
    Function<String, String> lookup() {
      return key -> key;
    }

    @Bean
    @Lazy
    Runnable unrelated() {
      return () -> {};
    }
  }

  @Test
  void startup_withLazyBeansThatProvideNothing_makesOnlyThoseThatMight() {
    try (var started = context("package p", LazyLookalike.class)) {
      started.refresh();

      assertThat(started.getBeanFactory().getSingletonNames())
          .contains("lookup")
          .doesNotContain("unrelated");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "HiddenAndLazy, was built without it",
    "HiddenPrototype, was built without it",
    "MadeByALibrary, was built without it",
    "MadeByReflection, was built without it",
    "MadeByAFactoryBean, was built without it",
    "InheritedFromALibrary, was built without it",
    "Deferred, has no value yet",
    "TwoKeys, must take one key",
    "SameName, both provide data.a",
    "Hidden, was built without it"
  })
  void startup_withAMethodThatWouldNotProvide_fails(String bean, String reason) throws Exception {
    try (var broken =
        context("package p", Class.forName(RegateDataTest.class.getName() + "$" + bean))) {
      assertThatThrownBy(broken::refresh).hasStackTraceContaining(reason);
    }
  }
}
