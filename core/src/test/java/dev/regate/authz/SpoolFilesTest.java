package dev.regate.authz;

import static dev.regate.metrics.Statistic.LOG_DROPPED;
import static dev.regate.metrics.Statistic.LOG_FAILURES;
import static dev.regate.metrics.Statistic.LOG_QUEUED;
import static dev.regate.metrics.Statistic.LOG_QUEUED_BYTES;
import static dev.regate.metrics.Statistic.LOG_SPOOL_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.regate.internal.enforcement.spool.Spool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SpoolFilesTest extends SpoolFixture {
  private static void edit(Path file, UnaryOperator<String> change) throws IOException {
    Files.writeString(file, change.apply(Files.readString(file)));
  }

  private static List<Path> tree(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      return files.toList();
    }
  }

  @Test
  void files_always_areMaskedAndPrivate() throws IOException {
    leave(3);

    assertThat(Files.readString(segments().get(0)))
        .contains("ana", "[REDACTED]")
        .doesNotContain("078-05-1120", "s3cret");
    assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    for (Path file : tree(folder)) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo(Files.isDirectory(file) ? "rwx------" : "rw-------");
    }
  }

  /** Its first event is delivered, its fourth damaged, its last torn, and one more is refused. */
  @Test
  void format1_asCommitted_opens() throws Exception {
    Path fixture = Path.of(Objects.requireNonNull(Spool.class.getResource("format-1")).toURI());
    for (Path file : tree(fixture)) {
      Files.copy(file, folder.resolve(fixture.relativize(file).toString()));
    }

    Decider decider = deliver();

    assertThat(collector.events)
        .map(event -> at(event, "input/user"))
        .containsExactly("'refused'", "'bé'", "'cy\\nrus'", "'eve'", "'fay'");
    assertThat(decider.count(LOG_DROPPED)).isEqualTo(2);
    assertThat(decider.count(LOG_QUEUED)).isZero();
  }

  @Test
  void newerFormat_anywhere_stopsStartupAndStaysUntouched() throws Exception {
    List<String> ids = leave(2);
    for (Path file : List.of(segments().get(0), folder.resolve("position"))) {
      edit(file, text -> text.replace("regate-spool 1", "regate-spool 12"));
      byte[] newer = Files.readAllBytes(file);

      assertThatIllegalArgumentException()
          .isThrownBy(this::deliver)
          .withMessageContaining(file.getFileName() + " has format 12");
      assertThat(file).hasBinaryContent(newer);
      edit(file, text -> text.replace("regate-spool 12", "regate-spool 1"));
    }

    deliver();
    assertThat(collector.ids()).isEqualTo(ids);
  }

  @Test
  void tornLastRecord_thenMoreRuns_losesThatEventAlone() throws Exception {
    List<String> ids = new ArrayList<>(leave(3).subList(0, 2));
    edit(segments().get(0), text -> text.substring(0, text.length() - 20));
    ids.addAll(leave(2));

    Decider decider = deliver();

    assertThat(collector.ids()).isEqualTo(ids);
    assertThat(decider.count(LOG_DROPPED)).isEqualTo(1);
  }

  @Test
  void damagedRecordAndMissingFile_inTheMiddle_areCountedAndPassed() throws Exception {
    List<String> first = leave(3);
    leave(4);
    List<String> third = leave(1);
    edit(segments().get(0), text -> text.replace(first.get(1), "forged"));
    Files.delete(segments().get(1));

    String warnings = console(() -> assertThat(deliver().count(LOG_DROPPED)).isEqualTo(5));

    assertThat(collector.ids()).containsExactly(first.get(0), first.get(2), third.get(0));
    assertThat(warnings).contains("torn, damaged or missing in " + folder);
  }

  @Test
  void zeroedPositionAndEmptyFile_asAfterAPowerLoss_loseNothing() throws Exception {
    List<String> ids = new ArrayList<>(leave(2));
    Files.write(folder.resolve("position"), new byte[42]);
    Files.createFile(folder.resolve("0000000000000002.events"));
    ids.addAll(leave(1));

    assertThat(deliver().count(LOG_DROPPED)).isZero();
    assertThat(collector.ids()).isEqualTo(ids);
  }

  @Test
  void file_savedByAnEditor_isReadOrCountedAsLost() throws Exception {
    List<String> ids = leave(2);
    edit(segments().get(0), text -> "\uFEFF" + text.replace("\n", "\r\n") + "\r\n \r\n");
    leave(1);
    edit(segments().get(1), text -> text.replace('\n', '\r'));

    assertThat(deliver().count(LOG_DROPPED)).isEqualTo(1);
    assertThat(collector.ids()).isEqualTo(ids);
  }

  @Test
  void folder_unusable_stopsStartupWithTheCause() throws IOException {
    Files.write(folder, "a file".getBytes(UTF_8));

    assertThatIllegalArgumentException()
        .isThrownBy(this::deliver)
        .withMessageContaining("decision-logs.spool-directory: cannot use " + folder);
  }

  @Test
  void settings_thatCannotWork_areRefused() {
    Map.of(
            Map.of("decision-logs.spool-directory", folder.toString()), "a service or a sink",
            Map.of("decision-logs.spool-directory", " "), "must not be an empty path",
            Map.of("decision-logs.spool-bytes", "1000"), "262144 bytes or more")
        .forEach(
            (settings, complaint) ->
                assertThatIllegalArgumentException()
                    .isThrownBy(() -> Decider.builder(engine).settings(settings).build())
                    .withMessageContaining(complaint));
  }

  /** Makes the writing of a spool's first event fail, until the result is deleted. */
  private Path obstruct() throws IOException {
    return Files.createDirectory(folder.resolve("0000000000000000.events"));
  }

  @Test
  void disk_failsWhileTheCollectorIsUp_eventsGoFromMemory() throws Exception {
    Decider decider = spooling(log -> {});
    obstruct();
    List<String> ids = decide(decider, 3, "ana");
    await(() -> decider.count(LOG_FAILURES) > 0);

    assertThat(decider.flush()).isTrue();
    assertThat(collector.ids()).isEqualTo(ids);
    assertThat(decider.count(LOG_QUEUED_BYTES)).isZero();
  }

  @Test
  void disk_failsAndRecovers_deniesMeanwhileAndWritesWhatWaited() throws Exception {
    collector.refusals.set(Integer.MAX_VALUE);
    Decider decider = spooling(log -> log.denyWhenFull(true).closeTimeout(Duration.ZERO));
    Path obstacle = obstruct();
    List<String> ids = decide(decider, 1, "ana");
    await(() -> decider.count(LOG_FAILURES) > 0);

    assertThat(decider.point("envoy/authz/allow").decide(Map.of()).isTrue()).isFalse();
    Files.delete(obstacle);
    await(() -> decider.count(LOG_SPOOL_BYTES) > 0);
    decider.close();
    deliver();
    assertThat(collector.ids()).isEqualTo(ids);
  }

  @Test
  void diskAndCollector_bothFail_memoryIsBoundedAndTheLossIsTold() throws Exception {
    collector.refusals.set(Integer.MAX_VALUE);
    Decider decider = spooling(log -> log.bufferBytes(64 << 10).closeTimeout(Duration.ZERO));
    obstruct();
    decide(decider, 500, "ana");
    await(() -> decider.count(LOG_QUEUED_BYTES) < 34 << 10);

    String warnings =
        console(
            () -> {
              decider.close();
              return null;
            });

    assertThat(warnings).contains("has lost 500 events");
    assertThat(decider.count(LOG_QUEUED) + decider.count(LOG_QUEUED_BYTES)).isZero();
  }
}
