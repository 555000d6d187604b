package dev.regate.servlet;

/** A started container that listens on a loopback port until it is closed. */
final class RunningServer implements AutoCloseable {
  private final int port;
  private final AutoCloseable shutdown;

  RunningServer(int port, AutoCloseable shutdown) {
    this.port = port;
    this.shutdown = shutdown;
  }

  int port() {
    return port;
  }

  @Override
  public void close() {
    try {
      shutdown.close();
    } catch (Exception e) {
      throw new IllegalStateException("the container does not stop", e);
    }
  }
}
