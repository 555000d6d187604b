package dev.regate.internal.enforcement.identity.jwt;

import dev.regate.internal.enforcement.identity.trust.KeyText;
import dev.regate.internal.language.value.RegoObject;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Microsoft Entra ID's tenants, which share a key set and each have an {@code iss} of their own.
 */
public final class Tenants {
  private static final String PLACEHOLDER = "{tenantid}";
  private static final Pattern PLACEHOLDER_IN_KEY =
      Pattern.compile(PLACEHOLDER, Pattern.LITERAL | Pattern.CASE_INSENSITIVE);
  private static final Pattern ID =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  private Tenants() {}

  /** Checks a setting. A tenant's domain name would never match, since tokens do not hold it. */
  public static Set<String> ids(String... tenants) {
    for (String tenant : tenants) {
      if (!ID.matcher(tenant).matches()) {
        throw new IllegalArgumentException(
            "a tenant must be given by its GUID, not as '" + tenant + "'");
      }
    }
    return Stream.of(tenants)
        .map(tenant -> tenant.toLowerCase(Locale.ROOT))
        .collect(Collectors.toUnmodifiableSet());
  }

  /** Returns each {@code iss} that a configured issuer stands for. */
  public static List<String> issuers(String issuer, Set<String> tenants) {
    if (issuer.contains(PLACEHOLDER) == tenants.isEmpty()) {
      throw new IllegalArgumentException(
          tenants.isEmpty()
              ? "an issuer with "
                  + PLACEHOLDER
                  + " needs the list of allowed tenants: set jwt.tenants"
              : "jwt.tenants is set, so jwt.issuer must contain the placeholder " + PLACEHOLDER);
    }
    return tenants.isEmpty()
        ? List.of(issuer)
        : tenants.stream().map(tenant -> issuer.replace(PLACEHOLDER, tenant)).toList();
  }

  /** Returns where the metadata for all tenants is. */
  static String common(String issuer) {
    return issuer.replace(PLACEHOLDER, "common");
  }

  /**
   * Returns false if the issuer is for many tenants, and {@code tid} is not the one in {@code iss}.
   */
  static boolean agree(String issuer, RegoObject claims) {
    return !issuer.contains(PLACEHOLDER)
        || issuer.replace(PLACEHOLDER, claim(claims, "tid")).equals(claim(claims, "iss"));
  }

  /**
   * Returns whether a key that names an issuer may sign these claims. The same tenant is enough,
   * because its v1.0 and v2.0 tokens have the same keys and different issuers.
   */
  static boolean keyServes(String keyIssuer, RegoObject claims) {
    String issuer = claim(claims, "iss");
    String tenant = idIn(issuer);
    String claimed =
        Objects.requireNonNullElse(KeyText.string(claims, "tid"), tenant == null ? "" : tenant);
    String named =
        PLACEHOLDER_IN_KEY.matcher(keyIssuer).replaceAll(Matcher.quoteReplacement(claimed));
    return named.equals(issuer) || (tenant != null && tenant.equalsIgnoreCase(idIn(named)));
  }

  private static @Nullable String idIn(String issuer) {
    Matcher id = ID.matcher(issuer);
    return id.find() ? id.group() : null;
  }

  private static String claim(RegoObject claims, String name) {
    return Objects.requireNonNullElse(KeyText.string(claims, name), "");
  }
}
