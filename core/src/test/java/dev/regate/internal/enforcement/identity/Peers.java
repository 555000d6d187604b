package dev.regate.internal.enforcement.identity;

import dev.regate.internal.enforcement.identity.trust.Proof;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import java.time.Clock;

/** Identities for tests that need no certificate behind them. */
public final class Peers {
  private Peers() {}

  public static Identity withSpiffeId(String id) {
    Proof peer = Proof.lasting(RegoObject.builder().put("id", RegoString.of(id)).build(), id);
    return new Identity(null, null, peer, null, Clock.systemUTC());
  }
}
