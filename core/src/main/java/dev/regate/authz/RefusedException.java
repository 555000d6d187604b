package dev.regate.authz;

import java.io.IOException;

/** Thrown when an outgoing request is refused. No part of the request was sent. */
public final class RefusedException extends IOException {
  private static final long serialVersionUID = 1L;

  private final transient Verdict verdict;

  RefusedException(String host, Verdict verdict) {
    super("decision " + verdict.id() + " refuses a request to " + host);
    this.verdict = verdict;
  }

  /** Returns the verdict. It is null in a copy that has been deserialized. */
  public Verdict verdict() {
    return verdict;
  }
}
