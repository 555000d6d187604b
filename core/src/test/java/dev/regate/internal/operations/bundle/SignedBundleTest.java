package dev.regate.internal.operations.bundle;

import static dev.regate.internal.operations.bundle.Tarball.admitting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.regate.Outcome;
import dev.regate.PolicyEngine;
import dev.regate.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SignedBundleTest extends ServerFixture {
  @TempDir Path disk;

  private void requireSignature(String algorithm, Object key) {
    set("keys.k.algorithm", algorithm);
    set("keys.k.key", key);
    set("bundles.shop.signing.keyid", "k");
  }

  private void requireSecret(String secret) throws IOException {
    requireSignature("HS256", Files.writeString(disk.resolve("hmac"), secret));
  }

  @Test
  void bundles_builtByOpa_decideAsDescribed() throws IOException {
    Path shared = Path.of(System.getProperty("regate.shared", "../../shared"), "bundles");
    assumeTrue(Files.isDirectory(shared), () -> shared + " is absent");
    for (String name :
        List.of("plain", "optimized", "rego-v0", "signed-hs256", "signed-rs256", "tampered")) {
      if (name.equals("signed-hs256")) {
        requireSecret("example");
      } else if (name.equals("signed-rs256")) {
        requireSignature("RS256", shared.resolve("rs256.pub.pem"));
      }
      serve("shop", Files.readAllBytes(shared.resolve(name + ".tar.gz")));
      PolicyEngine engine = start();

      assertThat(admits(engine, "ana"))
          .as(name + error(engine))
          .isEqualTo(!name.equals("tampered"));
      assertThat(admits(engine, "bo")).isFalse();
      assertThat(error(engine).contains("signed digest")).isEqualTo(name.equals("tampered"));
    }
  }

  @Test
  void signature_thatDoesNotCoverTheBundle_isRefused() throws Exception {
    requireSecret("secret");
    set("bundles.shop.signing.scope", "write");
    set("bundles.shop.signing.exclude_files", "*.md");
    PolicyEngine engine = start();
    Map<String, Tarball> refused =
        Map.of(
            "must be signed", admitting("ana"),
            "it was not made with the key", admitting("ana").signed("other", "write"),
            "another scope", admitting("ana").signed("secret", "read"),
            "signed digest", signed().with("shop/data.json", "{`users`:[`eve`]}"),
            "does not list", signed().with("more.rego", "package shop"),
            "lacks the signed", signed().without("shop/data.json"),
            "exactly one JWT", signed().with(".signatures.json", "{`signatures`:[]}"));
    for (Map.Entry<String, Tarball> each : refused.entrySet()) {
      serve(each.getValue());
      time.pass(10);
      assertThat(error(engine)).contains(each.getKey());
      assertThat(engine.status().isReady()).isFalse();
    }

    serve(
        signed()
            .with("notes.md", "unsigned")
            .with("shop/data.json", "{ `users`: [ `\\u0061na` ] }"));
    time.pass(10);
    assertThat(admits(engine, "ana")).isTrue();
  }

  @Test
  void digest_ofDataWithHtmlCharacters_takesThemUnescapedAsOpaDoes() throws Exception {
    requireSecret("secret");
    String canonical = "{`a`:1.50,`users`:[`<&>`,`\\\\u003c`]}";
    serve(
        admitting("ana")
            .with("shop/data.json", canonical)
            .signed("secret", "")
            .with("shop/data.json", "{`users`: [`\\u003c&>`, `\\\\u003c`], `a`: 1.50}"));

    assertThat(admits(start(), "<&>")).isTrue();
  }

  private static Tarball signed() throws Exception {
    return admitting("ana").signed("secret", "write");
  }

  @Test
  void signedBundle_withoutItsKey_isRefused() throws Exception {
    serve(signed());

    assertThat(error(start())).contains("there is no key \"k\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hmac",
        "./missing/secret",
        "/Vault/Secrets/BundleSigningKey_HS256",
        "secrets/BundleSigningKey2024/Production",
        "/Mounts/3f9a8c7e-1b2d-4a5f-8e7d-8c9b0a1f2e3d",
        "bundle-signing-hmac-secret-production",
        "bundle-hs256-k8s-2024q1-eu1-v2-key01",
        "BundleSigningSecretForProduction2024",
        "BUNDLE_SIGNING_SECRET_OF_PRODUCTION_FILE",
        "$(SECRETS_DIRECTORY)/Bundle Signing/Key",
        "file:///Vault/Secrets/Signing/Release",
        "/srv/Schl\u00fcssel/Signatur der Bundles/Geheimnis",
        "the-key-that-signs-released-bundles.secret",
        "/unmounted/bundle-signing/release/hmac",
        "secrets/bundle-signing/release/hmac",
        "C:\\Secrets\\BundleSigning\\Release\\Hmac"
      })
  void secretFile_thatIsMissing_isNotTakenForTheSecret(String name) {
    for (Object key : List.of(name, disk.resolve("Missing"))) {
      requireSignature("HS256", key);
      assertThatIllegalArgumentException()
          .isThrownBy(this::start)
          .withMessageContaining("no such file. If it is the secret itself, set keys.k.literal");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/q8Zx/3fK+wQm1Ry7TzLb0Vd5Hn2Jc9Ue4Ag6Sp8Xo0=",
        "q8Zx_3fK-wQm1Ry7TzLb0Vd5Hn2Jc9Ue4Ag6Sp8Xo0",
        "3f9a8c7e-1b2d-4a5f-8e7d-8c9b0a1f2e3d",
        "x7/Kp!q#9Zr2&mW4\\tB8^nL1*vC6?hD3sF5",
        "QUFBQUFBQUFBQUFB/UFBQUFBQUFBQUFBQUFBQUFBQUE=",
        "a sentence of many words is a secret too",
        "0123456789abcdef0123456789abcdef"
      })
  void secret_thatIsLongAndNoPath_mayBeInline(String secret) throws Exception {
    requireSignature("HS256", secret);
    serve(admitting("ana").signed(secret, ""));
    assertThat(admits(start(), "ana")).isTrue();
  }

  // The answers are those of OPA 1.9.
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */data.json       | true
          */[^x]ata.json    | true
          *.json            | false
          **.json           | false
          *                 | false
          data.json         | false
          /*/data.json      | false
          shop?data.json    | false
          */{data,x}.json   | false
          */[!x]ata.json    | false
          """)
  void excludeFiles_anyPattern_leavesUnsignedOnlyWhatOpaDoes(String glob, boolean excluded)
      throws Exception {
    requireSecret("secret");
    serve(admitting("ana").signed("secret", "").with("shop/data.json", "{`users`:[`eve`]}"));
    Map<String, ?> signing = Map.of("signing", Map.of("exclude_files", List.of(glob)));
    try (PolicyEngine engine =
        time.engine()
            .opaConfig(Map.of("bundles", Map.of("shop", signing)))
            .settings(settings)
            .build()) {
      time.pass(0);
      assertThat(admits(engine, "eve")).isEqualTo(excluded);
      assertThat(error(engine).contains("signed digest")).isEqualTo(!excluded);
    }
  }

  @Test
  void secret_thatIsMarkedLiteral_isNeverAFilesName() throws Exception {
    String name = Files.writeString(disk.resolve("hmac"), "other").toString();
    requireSignature("HS256", name);
    set("keys.k.literal", true);
    serve(admitting("ana").signed(name, ""));

    assertThat(admits(start(), "ana")).isTrue();
  }

  @Test
  void secrets_drawnAtRandom_areNotTakenForNames() {
    Random random = new Random(1);
    byte[] bytes = new byte[32];
    for (int i = 0; i < 300; i++) {
      random.nextBytes(bytes);
      assertThat(
              List.of(
                  Base64.getEncoder().encodeToString(bytes),
                  Base64.getUrlEncoder().withoutPadding().encodeToString(bytes),
                  HexFormat.of().formatHex(bytes)))
          .noneMatch(FileNames::mayNameFile);
    }
  }

  @Test
  void publicKey_withEscapedLineBreaks_verifies() throws Exception {
    Path saved = Path.of(Objects.requireNonNull(getClass().getResource("saved-by-0.1")).toURI());
    requireSignature("RS256", Files.readString(saved.resolve("release.pem")).replace("\n", "\\n"));
    set("bundles.shop.signing.keyid", "k");
    serve("shop", Files.readAllBytes(saved.resolve("regate-v1/shop/bundle.tar.gz")));

    assertThat(admits(start(), "ana")).isTrue();
  }

  @Test
  void yamlVersion_inASignedDownload_changesTheDataAndNotTheDigest() throws Exception {
    String secret = "0123456789abcdef0123456789abcdef";
    requireSignature("HS256", secret);
    serve(admitting("ana").with("shop/land/data.yaml", "code: NO").signed(secret, ""));

    for (var reading : Map.<String, Object>of("1.1", false, "1.2", "NO").entrySet()) {
      settings.put("yaml-version", reading.getKey());
      assertThat(start().query("shop/land/code").evaluate())
          .isEqualTo(new Outcome.Defined(Value.of(reading.getValue())));
    }
  }

  /** Were either reading's digest enough, anybody could turn a signed false into "NO". */
  @Test
  void yamlVersion_thatReadsOtherDataThanWasSigned_refusesTheBundle() throws Exception {
    String secret = "0123456789abcdef0123456789abcdef";
    String file = "shop/land/data.yaml";
    requireSignature("HS256", secret);
    serve(admitting("ana").with(file, "{`code`:false}").signed(secret, "").with(file, "code: NO"));

    assertThat(admits(start(), "ana")).isTrue();
    settings.put("yaml-version", "1.2");
    assertThat(error(start())).contains("signed digest");
  }
}
