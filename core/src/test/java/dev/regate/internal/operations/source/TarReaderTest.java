package dev.regate.internal.operations.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commons Compress writes the archives, and is the reference for reading them. */
class TarReaderTest {
  private static final int ROUNDS = Integer.getInteger("regate.rounds", 3000);
  private static final String[] FOLDERS = {"a", "shop", "é√", "with space", "x".repeat(70)};

  private static List<Map.Entry<String, String>> read(byte[] archive) throws IOException {
    var tar = new TarReader(new ByteArrayInputStream(archive));
    List<Map.Entry<String, String>> files = new ArrayList<>();
    for (String name = tar.nextFile(); name != null; name = tar.nextFile()) {
      files.add(Map.entry(name, new String(tar.content().readAllBytes(), ISO_8859_1)));
    }
    return files;
  }

  private static List<Map.Entry<String, String>> randomFiles(Random random) {
    List<Map.Entry<String, String>> files = new ArrayList<>();
    for (int i = random.nextInt(4); i >= 0; i--) {
      StringBuilder name = new StringBuilder();
      random.ints(random.nextInt(5), 0, FOLDERS.length).forEach(n -> name.append(FOLDERS[n] + "/"));
      byte[] content = new byte[random.nextBoolean() ? 512 * i : random.nextInt(1100)];
      random.nextBytes(content);
      files.add(Map.entry(name + "f" + i + ".rego", new String(content, ISO_8859_1)));
    }
    return files;
  }

  private static byte[] write(List<Map.Entry<String, String>> files, boolean gnu)
      throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes, "UTF-8")) {
      tar.setLongFileMode(
          gnu ? TarArchiveOutputStream.LONGFILE_GNU : TarArchiveOutputStream.LONGFILE_POSIX);
      tar.setAddPaxHeadersForNonAsciiNames(!gnu);
      tar.putArchiveEntry(new TarArchiveEntry("y".repeat(120) + "/"));
      tar.closeArchiveEntry();
      for (Map.Entry<String, String> file : files) {
        var entry = new TarArchiveEntry(file.getKey());
        entry.setSize(file.getValue().length());
        entry.setModTime(0);
        tar.putArchiveEntry(entry);
        tar.write(file.getValue().getBytes(ISO_8859_1));
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private static void mendChecksum(byte[] archive, int header) {
    Arrays.fill(archive, header + 148, header + 156, (byte) ' ');
    int sum = 0;
    for (int i = header; i < header + 512; i++) {
      sum += Byte.toUnsignedInt(archive[i]);
    }
    System.arraycopy("%06o\0".formatted(sum).getBytes(UTF_8), 0, archive, header + 148, 7);
  }

  @Test
  void nextFile_generatedArchives_givesEveryFile() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < ROUNDS / 10; round++) {
      List<Map.Entry<String, String>> files = randomFiles(random);
      assertThat(read(write(files, random.nextBoolean()))).isEqualTo(files);
    }
  }

  @Test
  void nextFile_mutatedArchives_refusesOrMissesNoContentThatTheReferenceFinds() throws IOException {
    Random random = new Random(2);
    int compared = 0;
    for (int round = 0; round < ROUNDS; round++) {
      byte[] archive = write(randomFiles(random), random.nextBoolean());
      int block = 512 * random.nextInt(archive.length / 512);
      int[] fields = {random.nextInt(12), 124 + random.nextInt(12), 156, random.nextInt(512)};
      archive[block + fields[random.nextInt(4)]] =
          (byte) (random.nextBoolean() ? '0' + random.nextInt(8) : random.nextInt(256));
      if (archive[block + 257] == 'u') {
        mendChecksum(archive, block);
      }
      List<String> found;
      List<String> expected;
      try {
        found = read(archive).stream().map(Map.Entry::getValue).toList();
        expected = referenceContents(archive);
      } catch (IOException refused) {
        continue;
      }
      assertThat(found).as("round %d", round).containsAll(expected);
      compared++;
    }
    assertThat(compared).isBetween(ROUNDS / 4, ROUNDS - ROUNDS / 10);
  }

  private static List<String> referenceContents(byte[] archive) throws IOException {
    var tar = new TarArchiveInputStream(new ByteArrayInputStream(archive), "UTF-8");
    List<String> contents = new ArrayList<>();
    for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
      if (entry.getLinkFlag() == '0' && !entry.isDirectory() && entry.getSize() > 0) {
        contents.add(new String(tar.readAllBytes(), ISO_8859_1));
      }
    }
    return contents;
  }

  @ParameterizedTest
  @ValueSource(chars = {'7', 'Z', 'q'})
  void nextFile_typeOfAnotherWriter_isReadAsAFile(char type) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes)) {
      var entry = new TarArchiveEntry("p.rego", (byte) type);
      entry.setSize(9);
      tar.putArchiveEntry(entry);
      tar.write("package p".getBytes(UTF_8));
      tar.closeArchiveEntry();
    }
    assertThat(read(bytes.toByteArray())).containsExactly(Map.entry("p.rego", "package p"));
  }

  @Test
  void nextFile_twoArchivesInARow_isRefused() throws IOException {
    byte[] one = write(List.of(Map.entry("p.rego", "package p")), true);
    byte[] two = Arrays.copyOf(one, 2 * one.length);
    System.arraycopy(one, 0, two, one.length, one.length);
    assertThatIOException().isThrownBy(() -> read(two)).withMessageContaining("after its end");
  }

  @Test
  void nextFile_leftoversAfterTheEndMark_areIgnored() throws IOException {
    List<Map.Entry<String, String>> files = List.of(Map.entry("p.rego", "package p"));
    byte[] exact = write(files, true);
    byte[] padded = Arrays.copyOf(exact, exact.length + 1024);
    Arrays.fill(padded, exact.length, padded.length, (byte) 'x');
    assertThat(read(padded)).isEqualTo(files);
  }

  @Test
  void nextFile_wipedHeaderOfTheLastFile_isRefused() throws IOException {
    byte[] archive = write(List.of(Map.entry("p.rego", "package p")), true);
    int header = new String(archive, ISO_8859_1).indexOf("p.rego");
    Arrays.fill(archive, header, header + 512, (byte) 0);
    assertThatIOException().isThrownBy(() -> read(archive)).withMessageContaining("damaged");
  }

  @Test
  void nextFile_wrongChecksum_isRefused() throws IOException {
    byte[] archive = write(List.of(), true);
    archive[1] ^= 1;
    assertThatIOException().isThrownBy(() -> read(archive)).withMessageContaining("damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gnu", "oldgnu", "pax", "ustar"})
  void nextFile_writtenByTheSystemsTar_givesTheLongName(String format, @TempDir Path folder)
      throws Exception {
    assumeTrue(System.getProperty("os.name").equals("Linux"), "GNU tar is not at hand");
    String name = "a".repeat(90) + "/" + "b".repeat(50) + "/p.rego";
    Files.createDirectories(folder.resolve(name).getParent());
    Files.writeString(folder.resolve(name), "package p");
    Process tar =
        new ProcessBuilder("tar", "-c", "--format=" + format, "-C", folder.toString(), ".").start();
    assertThat(read(tar.getInputStream().readAllBytes()))
        .containsExactly(Map.entry("./" + name, "package p"));
  }
}
