package dev.regate.spring.aot;

import dev.regate.spring.RegateAuthorizationManager;
import dev.regate.spring.RegateData;
import dev.regate.spring.RegateMask;
import dev.regate.spring.RegatePostAuthorize;
import dev.regate.spring.RegatePostFilter;
import dev.regate.spring.RegatePreAuthorize;
import dev.regate.spring.data.RegateRowFilter;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** An application with one guard of each kind. It runs until its standard input ends. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@EnableMethodSecurity
@EnableJpaRepositories(considerNestedRepositories = true)
@Import({Library.Desk.class, Library.Pages.class, Library.Bans.class})
public class Library {
  public static class Reader {
    private final String name;

    Reader(String name) {
      this.name = name;
    }

    public String getName() {
      return name;
    }
  }

  /** No signature names it. */
  public static class Child extends Reader {
    Child(String name) {
      super(name);
    }

    public int getAge() {
      return 9;
    }
  }

  public record Loan(Reader reader, int days) {}

  public record Card(String owner) {}

  public record Visitor(String name) {}

  public record Ban(String reason) {}

  @Entity(name = "Book")
  public static class Book {
    @Id int id;
    String owner = "";

    public String getOwner() {
      return owner;
    }
  }

  @RegateRowFilter("library/include")
  public interface Books extends JpaRepository<Book, Integer> {
    List<Book> findByIdLessThan(int id);

    @Query("select b from Book b")
    List<Book> declared();
  }

  public static class Desk {
    @RegatePreAuthorize("library/may_lend")
    public void lend(Loan loan) {}

    @RegatePostFilter("library/owns")
    public List<Card> cards() {
      return List.of(new Card("ana"), new Card("bo"));
    }

    @PreAuthorize("@regate.allows(authentication, 'library/is_named', {reader: #visitor})")
    public void greet(Visitor visitor) {}
  }

  /** Its bean's declared type does not show the annotation. */
  static class Archive implements Supplier<Card> {
    @Override
    @RegatePostAuthorize("library/owns")
    public Card get() {
      return new Card("bo");
    }
  }

  public static class Bans {
    @RegateData("barred")
    public Optional<Ban> find(String name) {
      return name.equals("eve") ? Optional.of(new Ban("late")) : Optional.empty();
    }
  }

  @RestController
  public record Pages(Desk desk, Books books, Supplier<Card> archive) {
    @GetMapping({"/open", "/closed"})
    String page() {
      return "page";
    }

    @GetMapping("/lend/{name}/{days}")
    void lend(@PathVariable String name, @PathVariable int days) {
      desk.lend(new Loan(new Child(name), days));
    }

    @GetMapping("/greet/{name}")
    void greet(@PathVariable String name) {
      desk.greet(new Visitor(name));
    }

    @GetMapping("/cards")
    List<Card> cards() {
      return desk.cards();
    }

    @GetMapping("/archive")
    String archived() {
      return archive.get().owner();
    }

    @GetMapping("/masked")
    @RegateMask("library/masks")
    Card masked() {
      return new Card("bo");
    }

    @GetMapping("/books/{query}")
    List<String> owners(@PathVariable String query) {
      List<Book> found =
          switch (query) {
            case "derived" -> books.findByIdLessThan(9);
            case "declared" -> books.declared();
            default -> books.findAll();
          };
      return found.stream().map(Book::getOwner).toList();
    }
  }

  @Bean
  Supplier<Card> archive() {
    return new Archive();
  }

  @Bean
  SecurityFilterChain chain(HttpSecurity http, RegateAuthorizationManager regate) throws Exception {
    return http.httpBasic(Customizer.withDefaults())
        .authorizeHttpRequests(requests -> requests.anyRequest().access(regate))
        .build();
  }

  @Bean
  UserDetailsService users() {
    return name -> User.withUsername(name).password("{noop}secret").build();
  }

  @Bean
  PersistenceManagedTypes managedTypes() {
    return PersistenceManagedTypes.of(Book.class.getName());
  }

  @Bean
  LocalContainerEntityManagerFactoryBean entityManagerFactory(PersistenceManagedTypes types) {
    var factory = new LocalContainerEntityManagerFactoryBean();
    factory.setDataSource(
        new DriverManagerDataSource(
            "jdbc:h2:mem:library;INIT=create table if not exists Book(id int, owner varchar)"
                + " as values (1, 'ana'), (2, 'bo')"));
    factory.setJpaVendorAdapter(new HibernateJpaVendorAdapter());
    factory.setManagedTypes(types);
    return factory;
  }

  @Bean
  JpaTransactionManager transactionManager(EntityManagerFactory factory) {
    return new JpaTransactionManager(factory);
  }

  public static void main(String[] args) throws IOException {
    try (var app = SpringApplication.run(Library.class, args)) {
      System.out.println("port " + app.getEnvironment().getProperty("local.server.port"));
      System.in.readAllBytes();
    }
  }
}
