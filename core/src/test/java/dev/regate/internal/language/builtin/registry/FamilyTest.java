package dev.regate.internal.language.builtin.registry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.internal.language.builtin.Builtin;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FamilyTest {
  @ParameterizedTest
  @EnumSource
  void names_ofAFamily_areThoseOfItsBuiltins(Family family) {
    for (String name : family.names()) {
      assertThat(family.load(name))
          .extracting(Builtin::name)
          .contains(name)
          .doesNotHaveDuplicates()
          .isSubsetOf(family.names());
    }
  }

  @Test
  void names_ofAllFamilies_areDistinct() {
    assertThat(Stream.of(Family.values()).flatMap(family -> family.names().stream()))
        .doesNotHaveDuplicates();
  }
}
