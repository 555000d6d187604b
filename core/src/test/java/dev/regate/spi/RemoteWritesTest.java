package dev.regate.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.PolicyException;
import dev.regate.Query;
import dev.regate.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RemoteWritesTest {
  @TempDir Path folder;

  private static String data(PolicyEngine engine) {
    Outcome all = engine.spi().evaluate(engine.state(), new Lookup("", List.of(), false), null);
    return ((Outcome.Defined) all).value().toJson().replace('"', '\'');
  }

  private static Value json(String text) {
    return Value.parseJson(text.replace('\'', '"'));
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(folder.resolve(file).getParent());
    Files.writeString(folder.resolve(file), text.replace('\'', '"'));
  }

  private String id(String file) {
    return RemoteWrites.idOf(folder.resolve(file).toString());
  }

  @Test
  void writes_whenFilesReload_stayUntilTheirOwnFileChanges() throws IOException {
    write("a.rego", "package a\nx := 1");
    write("b.rego", "package b\nx := 1");
    write("data.json", "{'file': 1}");
    try (PolicyEngine engine = PolicyEngine.builder().policies(folder).reload(false).build()) {
      RemoteWrites writes = engine.spi().writes();
      writes.putModule(id("a.rego"), "package a\nx := 2");
      writes.removeModule(id("b.rego"));
      writes.putModule("c", "package c\nx := 2");
      writes.putData(List.of("put"), json("2"), false);

      write("data.json", "{'file': 3}");
      engine.reload();
      assertThat(data(engine)).isEqualTo("{'a':{'x':2},'c':{'x':2},'file':3,'put':2}");

      write("a.rego", "package a\nx := 3");
      write("b.rego", "package b\nx := 3");
      engine.reload();
      assertThat(data(engine)).isEqualTo("{'a':{'x':3},'b':{'x':3},'c':{'x':2},'file':3,'put':2}");
    }
  }

  @Test
  void writes_whenABundlesRootsGrow_giveWayOnlyThere() throws IOException {
    write(".manifest", "{'roots': ['own']}");
    write("own.rego", "package own\nx := 1");
    try (PolicyEngine engine = PolicyEngine.builder().bundles(folder).reload(false).build()) {
      RemoteWrites writes = engine.spi().writes();
      writes.putData(List.of("users"), json("{'staff': {'eve': 1}, 'guests': 2}"), false);
      writes.putData(List.of("roles", "admin"), json("1"), false);
      writes.putModule("taken", "package taken\nx := 1");
      writes.putModule("kept", "package kept\nx := 1");

      write(".manifest", "{'roots': ['own', 'users/staff', 'roles', 'taken']}");
      write("users/staff/data.json", "{'ana': 1}");
      engine.reload();

      assertThat(data(engine))
          .isEqualTo("{'kept':{'x':1},'own':{'x':1},'users':{'guests':2,'staff':{'ana':1}}}");
    }
  }

  @Test
  void module_ofABundle_canBeNeitherReplacedNorRemoved() throws IOException {
    write(".manifest", "{'roots': ['own']}");
    write("own.rego", "package own\nx := 1");
    try (PolicyEngine engine = PolicyEngine.builder().bundles(folder).reload(false).build()) {
      RemoteWrites writes = engine.spi().writes();
      String id = RemoteWrites.idOf(engine.state().modules().get(0).name());

      assertThatExceptionOfType(RemoteWrites.RefusedWriteException.class)
          .isThrownBy(() -> writes.putModule(id, "package other"))
          .withMessageContaining("owns the roots");
      assertThatExceptionOfType(RemoteWrites.RefusedWriteException.class)
          .isThrownBy(() -> writes.removeModule(id))
          .withMessageContaining("owns the roots");
    }
  }

  @Test
  void removeModule_ofADecisionInUse_isRefused() {
    try (PolicyEngine engine = PolicyEngine.builder().module("a", "package a\nx := true").build()) {
      Query inUse = engine.query("a/x");

      assertThatExceptionOfType(PolicyException.class)
          .isThrownBy(() -> engine.spi().writes().removeModule("a"));
      assertThat(inUse.evaluate().isTrue()).isTrue();
    }
  }

  @Test
  void writes_ofDataOrOfAnUnchangedModule_activateNothing() {
    try (PolicyEngine engine = PolicyEngine.builder().module("a", "package a").build()) {
      RemoteWrites writes = engine.spi().writes();
      writes.putModule("b", "package b");
      assertThat(engine.status().reloads()).isEqualTo(1);

      writes.putModule("b", "package b");
      writes.putData(List.of("pods", "one"), json("1"), false);
      writes.patchData(List.of("pods"), json("[{'op': 'remove', 'path': 'one'}]"));

      assertThat(engine.status().reloads()).isEqualTo(1);
    }
  }
}
