package dev.regate.internal.enforcement.identity.jwt;

import static dev.regate.internal.enforcement.identity.trust.CredentialException.require;

import com.nimbusds.jose.util.Base64URL;
import dev.regate.internal.enforcement.identity.trust.CredentialException;
import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoValue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks the claim {@code cnf}, which binds a token to a client's certificate (RFC 8705). */
final class CertificateBinding {
  private CertificateBinding() {}

  static void check(RegoObject claims, Supplier<@Nullable Base64URL> client)
      throws CredentialException {
    RegoValue binding = claims.get("cnf");
    if (binding == null) {
      return;
    }
    String thumbprint =
        binding instanceof RegoObject methods && methods.size() == 1
            ? KeyText.string(methods, "x5t#S256")
            : null;
    if (thumbprint == null) {
      throw new CredentialException(
          "the token has a binding that cannot be checked:"
              + " its cnf claim must hold only x5t#S256");
    }
    Base64URL presented = client.get();
    require(
        presented != null && thumbprint.equals(presented.toString()),
        "the token is bound to a certificate that the client has not presented");
  }
}
