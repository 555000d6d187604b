package dev.regate.internal.operations.bundle;

import dev.regate.ErrorCode;
import dev.regate.Limits;
import dev.regate.Value;
import dev.regate.internal.language.compile.PolicyCompiler;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.problem.Problems;
import dev.regate.internal.language.value.Edit;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.source.Bundle;
import dev.regate.internal.operations.source.BundleReader;
import dev.regate.internal.operations.source.Manifest;
import dev.regate.internal.operations.source.PackedBundle;
import dev.regate.internal.operations.source.SourceCompiler;
import dev.regate.internal.operations.source.Sources;
import dev.regate.internal.operations.store.ParsedSource;
import dev.regate.internal.operations.store.Patches;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Turns what an origin gives into a part of the policy, or throws {@link PolicyException}. */
record Unpacker(String name, Signing signing, long largestFile, SourceCompiler compiler) {
  private static final String PATCH = "patch.json";
  private static final String MANIFEST = ".manifest";

  /** The part is whole also if it came from a delta. */
  record Unpacked(ParsedSource parsed, boolean delta) {}

  /** Parses no policy and no data before the signature has been checked. */
  Unpacked archive(byte[] bytes, @Nullable ParsedSource base) {
    PackedBundle packed = new PackedBundle(name, bytes, limits(), compiler.yaml());
    Map<String, byte[]> special = new HashMap<>();
    AtomicBoolean hasContent = new AtomicBoolean();
    packed.visit(
        largestFile,
        (path, content) -> {
          if (List.of(Signing.FILE, PATCH, MANIFEST).contains(path)) {
            special.put(path, content.readAllBytes());
          } else if (PackedBundle.isContent(path)) {
            hasContent.set(true);
          }
        });
    Function<String, @Nullable RegoValue> documents =
        path -> {
          byte[] content = special.get(path);
          return content == null ? null : packed.document(path, new ByteArrayInputStream(content));
        };
    signing.verify(packed, documents.apply(Signing.FILE));
    RegoValue patch = documents.apply(PATCH);
    if (patch == null) {
      return new Unpacked(parse(packed.unpack()), false);
    } else if (hasContent.get()) {
      throw packed.refusal("a delta bundle may hold neither policies nor data files");
    } else if (base == null) {
      throw packed.refusal("a delta bundle needs an active bundle to change");
    }
    try {
      return new Unpacked(patched(base, patch, documents.apply(MANIFEST)), true);
    } catch (IllegalArgumentException e) {
      throw packed.refusal("the delta does not apply: " + e.getMessage());
    }
  }

  Unpacked folder(Path folder) {
    Problems problems = new Problems();
    if (signing.isRequired() || Files.exists(folder.resolve(Signing.FILE))) {
      problems.add(ErrorCode.LOAD, Location.inFile(name), "a signed bundle must be an archive");
    }
    Bundle read = BundleReader.read(folder, file -> false, limits(), compiler.yaml(), problems);
    PolicyCompiler.failOn(problems);
    return new Unpacked(parse(Objects.requireNonNull(read)), false);
  }

  private ParsedSource parse(Bundle bundle) {
    Problems problems = new Problems();
    Sources sources = compiler.newSources(problems);
    sources.addBundle(new Bundle(name, bundle.manifest(), bundle.modules(), bundle.data()));
    return ParsedSource.of(sources, compiler, problems, false);
  }

  private ParsedSource patched(
      ParsedSource base, Value patch, @Nullable RegoValue manifestDocument) {
    Manifest before = Objects.requireNonNull(base.bundles().get(name));
    Manifest manifest = manifestDocument == null ? before : Manifest.of(manifestDocument);
    if (!Set.copyOf(manifest.roots()).equals(Set.copyOf(before.roots()))) {
      throw new IllegalArgumentException(
          "its manifest's roots differ from the active bundle's, which are "
              + before.describeRoots());
    }
    List<Edit> edits =
        Patches.delta(patch.field("data").orElse(RegoNull.NULL), limits().maxDepth());
    if (edits.isEmpty()) {
      // OPA takes a delta without operations for an empty snapshot.
      return new ParsedSource(List.of(), RegoObject.empty(), Map.of(name, manifest));
    }
    RegoObject data = base.data();
    for (Edit edit : edits) {
      if (!manifest.owns(edit.path())) {
        throw edit.misfit("it is outside the roots " + manifest.describeRoots());
      }
      data = edit.applyTo(data);
    }
    return new ParsedSource(base.modules(), data, Map.of(name, manifest));
  }

  private Limits limits() {
    return compiler.settings().limits();
  }
}
