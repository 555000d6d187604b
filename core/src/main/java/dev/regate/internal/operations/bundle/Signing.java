package dev.regate.internal.operations.bundle;

import dev.regate.PolicyException;
import dev.regate.Value;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.source.PackedBundle;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that a bundle's files are exactly those that its signature lists. */
final class Signing {
  static final String FILE = ".signatures.json";

  private static final Pattern STRUCTURED =
      Pattern.compile("(?:.*/)?(?:data\\.(?:json|ya?ml)|\\.manifest)|patch\\.json");

  private final SigningKeys keys;
  private final boolean required;
  private final String keyId;
  private final String scope;
  private final ExcludedFiles excluded;

  Signing(Section section, SigningKeys keys) {
    this.keys = keys;
    this.required = section.isPresent();
    this.keyId = section.text("keyid", "");
    this.scope = section.text("scope", "");
    this.excluded = new ExcludedFiles(section.list("exclude_files"));
    if (!keyId.isEmpty() && keys.find(keyId) == null) {
      throw new IllegalArgumentException(
          section.name("keyid")
              + " names none of the keys: it must be the name of an"
              + " entry under keys in OPA's configuration");
    }
  }

  boolean isRequired() {
    return required;
  }

  /**
   * Throws {@link PolicyException} unless the bundle may load.
   *
   * @param signatures its {@link #FILE}, if it has one
   */
  void verify(PackedBundle bundle, @Nullable Value signatures) {
    if (signatures == null) {
      if (required) {
        throw bundle.refusal("it must be signed, but has no " + FILE);
      }
      return;
    }
    Map<String, Value> listed = new TreeMap<>();
    try {
      for (Value file : list(verifiedClaims(signatures), "files")) {
        listed.put(text(file, "name").replaceFirst("^\\.?/", ""), file);
      }
    } catch (IllegalArgumentException e) {
      throw bundle.refusal("its signature is refused: " + e.getMessage());
    }
    bundle.visit(
        Long.MAX_VALUE,
        (path, content) -> {
          Value entry = listed.remove(path);
          if (path.equals(FILE) || excluded.contains(path)) {
            return;
          } else if (entry == null) {
            throw bundle.refusal("its signature does not list " + RegoString.of(path));
          } else if (!matches(bundle, path, content, entry)) {
            throw bundle.refusal(RegoString.of(path) + " does not match its signed digest");
          }
        });
    listed.keySet().removeIf(excluded::contains);
    if (!listed.isEmpty()) {
      throw bundle.refusal("it lacks the signed files " + Value.of(listed.keySet()));
    }
  }

  private Value verifiedClaims(Value signatures) {
    List<Value> tokens = list(signatures, "signatures");
    String[] parts =
        tokens.size() == 1 && tokens.get(0) instanceof RegoString token
            ? token.asString().split("\\.", -1)
            : new String[0];
    if (parts.length != 3) {
      throw new IllegalArgumentException(FILE + " must hold exactly one JWT");
    }
    Value claims = decode(parts[1]);
    String id =
        Stream.of(keyId, text(decode(parts[0]), "kid"), text(claims, "keyid"))
            .filter(each -> !each.isEmpty())
            .findFirst()
            .orElse("");
    SigningKeys.Key key = keys.find(id);
    if (key == null) {
      throw new IllegalArgumentException("there is no key " + RegoString.of(id) + " to verify it");
    }
    byte[] signed = (parts[0] + "." + parts[1]).getBytes(StandardCharsets.UTF_8);
    if (!key.verifier().verifies(signed, Base64.getUrlDecoder().decode(parts[2]))) {
      throw new IllegalArgumentException("it was not made with the key " + RegoString.of(id));
    } else if (!text(claims, "scope").equals(scope.isEmpty() ? key.scope() : scope)) {
      throw new IllegalArgumentException(
          "it is for another scope than the one that is configured for the bundle or its key");
    }
    return claims;
  }

  /**
   * OPA hashes data and manifests as JSON with sorted keys and no spaces, and the rest as it is.
   */
  private static boolean matches(PackedBundle bundle, String path, InputStream content, Value entry)
      throws IOException {
    MessageDigest digest = digest(text(entry, "algorithm"));
    String expected = text(entry, "hash");
    if (!STRUCTURED.matcher(path).matches()) {
      content.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
      return isHex(expected, digest.digest());
    }
    // One pass serves both forms, so that the text is never held.
    InputStream digested = new DigestInputStream(content, digest);
    RegoValue document;
    try {
      document = bundle.document(path, digested);
    } catch (PolicyException e) {
      digested.transferTo(OutputStream.nullOutputStream());
      if (isHex(expected, digest.digest())) {
        return true;
      }
      throw e;
    }
    if (isHex(expected, digest.digest())) {
      return true;
    }
    CanonicalJson.feed(digest, document);
    return isHex(expected, digest.digest());
  }

  static MessageDigest digest(String algorithm) throws IOException {
    try {
      return MessageDigest.getInstance(algorithm.replace("SHA-512-", "SHA-512/"));
    } catch (NoSuchAlgorithmException e) {
      throw new IOException("there is no digest " + RegoString.of(algorithm), e);
    }
  }

  private static boolean isHex(String expected, byte[] digest) {
    return HexFormat.of().formatHex(digest).equalsIgnoreCase(expected);
  }

  private static Value decode(String part) {
    return Value.parseJson(new String(Base64.getUrlDecoder().decode(part), StandardCharsets.UTF_8));
  }

  private static String text(Value object, String name) {
    return object.field(name).filter(RegoString.class::isInstance).map(Value::asString).orElse("");
  }

  private static List<Value> list(Value object, String name) {
    return object
        .field(name)
        .filter(RegoArray.class::isInstance)
        .map(Value::asList)
        .orElse(List.of());
  }
}
