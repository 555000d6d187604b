package dev.regate.authz;

import java.io.IOException;

/** Reads a body for {@link Authorizer#authorize}, and may block. */
@FunctionalInterface
public interface BodyReader {
  /**
   * Returns the body. If it is longer than {@code limit}, only the first {@code limit + 1} bytes
   * are returned. The adapter must make sure that the application can still read the body
   * afterwards.
   *
   * @throws IOException if the body cannot be read completely. The request is then refused as
   *     malformed.
   */
  byte[] read(int limit) throws IOException;
}
