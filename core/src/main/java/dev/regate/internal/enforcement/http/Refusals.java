package dev.regate.internal.enforcement.http;

import dev.regate.authz.Refusal;
import java.util.Locale;
import java.util.stream.Stream;

/** The HTTP status and the name of each reason to refuse. */
public final class Refusals {
  private Refusals() {}

  public static int status(Refusal refusal) {
    return switch (refusal) {
      case DENIED -> 403;
      case UNAUTHENTICATED -> 401;
      case UNAVAILABLE -> 503;
      case MALFORMED -> 400;
      case TOO_LARGE -> 413;
      case UNSUPPORTED -> 415;
    };
  }

  /** Names it in events and meters. A plain denial is no refusal there, so DENIED is an error. */
  public static String label(Refusal refusal) {
    return refusal == Refusal.DENIED ? "error" : refusal.name().toLowerCase(Locale.ROOT);
  }

  public static Refusal of(int status) {
    return Stream.of(Refusal.values())
        .filter(each -> status(each) == status)
        .findFirst()
        .orElse(Refusal.DENIED);
  }
}
