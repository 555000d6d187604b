package dev.regate.internal.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.regate.ErrorCode;
import dev.regate.Limits;
import dev.regate.internal.problem.LocatedProblem;
import dev.regate.internal.problem.Problems;
import dev.regate.internal.problem.SourceText;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SourcesTest {
  private final Problems problems = new Problems();
  private final Sources sources = new Sources(Limits.defaults().withModuleBytes(16), problems);

  @Test
  void addPath_moduleLargerThanAnyArray_reportsTheLimit(@TempDir Path folder) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve("a.rego").toFile(), "rw")) {
      file.setLength(1L << 31);
    }
    sources.addPath(folder);
    assertThat(problems.inSourceOrder())
        .extracting(LocatedProblem::code)
        .containsExactly(ErrorCode.SIZE_LIMIT);
  }

  @Test
  void addModule_multiByteText_isMeasuredInBytes() {
    sources.addModule("fits", "é".repeat(8));
    sources.addModule("over", "é".repeat(9));
    assertThat(sources.modules()).extracting(SourceText::name).containsExactly("fits");
    assertThat(problems.inSourceOrder()).extracting(LocatedProblem::file).containsExactly("over");
  }
}
