package dev.regate.spring.aot;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.regate.spring.autoconfigure.RegateAutoConfiguration;
import dev.regate.spring.internal.aot.BuildRecord;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** Starts an application with the record that another build would have left. */
class BuildCheckTest {
  @ParameterizedTest
  @CsvSource({
    "regate.web.enabled, false",
    "regate.mcp.enabled, false",
    "regate.dry-run, true",
  })
  void startup_withAGuardThatTheBuildLeftOut_failsUnlessItIsStillOff(String property, String off) {
    Consumer<BuildRecord> build = built -> built.noteSwitchedOff(property);

    assertThatThrownBy(() -> start(build))
        .hasMessageContaining("built this application with " + property + "=" + off);
    assertThatCode(() -> start(build, property + "=" + off)).doesNotThrowAnyException();
  }

  @Test
  void startup_withAnAnnotationThatIsNoLongerSeen_fails() {
    String desk = Library.Desk.class.getName();

    assertThatCode(() -> start(built -> built.noteAnnotations(desk, 2))).doesNotThrowAnyException();
    assertThatThrownBy(() -> start(built -> built.noteAnnotations(desk, 3)))
        .hasMessageContaining(desk + " had Regate annotations at build time");
  }

  private static void start(Consumer<BuildRecord> build, String... properties) {
    try (var app = new AnnotationConfigApplicationContext()) {
      TestPropertyValues.of("regate.policies=classpath:small", "regate.grpc.enabled=false")
          .and(properties)
          .applyTo(app);
      build.accept(BuildRecord.addTo(app.getBeanFactory()));
      app.register(RegateAutoConfiguration.class);
      app.refresh();
    }
  }
}
