package dev.regate.servlet.internal;

import dev.regate.authz.BodyReader;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One request's body, taken from the container only when a policy asks, and kept for replay. */
final class BodyBuffer implements BodyReader, ReplayStream.Callbacks {
  private static final Set<String> BODILESS = Set.of("GET", "HEAD", "DELETE", "OPTIONS");

  private final HttpServletRequest request;
  private volatile @Nullable Thread firstDispatch = Thread.currentThread();
  private volatile boolean handedOver;
  private volatile boolean keeping;
  private volatile @Nullable Taken taken;

  /**
   * What has been read for a policy.
   *
   * @param whole whether {@code bytes} is all of the body, rather than a byte more than the limit
   * @param replay the application's stream
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
  record Taken(byte[] bytes, boolean whole, ReplayStream replay) {}

  BodyBuffer(HttpServletRequest request) {
    this.request = request;
  }

  @Override
  public byte[] read(int limit) throws IOException {
    Taken earlier = taken;
    if (earlier != null) {
      if (!earlier.whole() && earlier.bytes().length <= limit) {
        throw new IOException(
            "an earlier policy with a lower max-body-bytes has already read a part of the body");
      }
      return earlier.bytes();
    }
    long declared = RequestView.size(request);
    if (declared == 0) {
      return new byte[0];
    }
    EarlierReads others = declared < 0 ? new EarlierReads(request) : null;
    ServletInputStream stream = open();
    // Jetty does not show that it has parsed a form, so an empty one of unknown size is refused.
    boolean maybeDrained = stream.isFinished() || FormRules.isForm(request);
    byte[] bytes = stream.readNBytes((int) Math.min(limit + 1L, Integer.MAX_VALUE));
    boolean whole = bytes.length <= limit;
    // A policy that saw what is left of a drained body would miss what the application acts on.
    if (whole
        && (bytes.length < declared
            || (others != null && others.haveShortened(stream, bytes.length))
            || (maybeDrained && bytes.length == 0 && seemsToHaveBody()))) {
      throw alreadyRead(null);
    }
    taken = new Taken(bytes, whole, new ReplayStream(bytes, stream, whole, this));
    return bytes;
  }

  /** Returns what a policy has read, or null if the container still has the body. */
  @Nullable Taken taken() {
    return taken;
  }

  /** While it is on, a filter that reads the body leaves it here for a policy. */
  void keep(boolean on) {
    keeping = on;
  }

  boolean isKeeping() {
    return keeping;
  }

  /** Like {@link #taken}, but first takes a body that is to be kept. */
  @Nullable Taken takenOrKept() throws IOException {
    if (keeping && taken == null && !handedOver) {
      read(request.getContentLength());
    }
    return taken;
  }

  /** Notes that the application has gone to the container for the body. */
  void handOver() {
    handedOver = true;
  }

  void firstDispatchEnded() {
    firstDispatch = null;
  }

  // Tomcat reports the end of a used-up body only as the first dispatch returns, and Undertow
  // never.
  @Override
  public boolean endIsPending() {
    return Thread.currentThread().equals(firstDispatch) && Vendor.of(request) != Vendor.UNDERTOW;
  }

  // Undertow calls the listener from inside isReady, while the application may still hold bytes.
  @Override
  public boolean mayAskReadyAtEnd() {
    return Vendor.of(request) != Vendor.UNDERTOW;
  }

  @Override
  public void schedule(Runnable task) {
    if (Vendor.of(request) == Vendor.UNDERTOW) {
      Undertow.startAfterDispatch(Vendor.unwrap(request).getAsyncContext(), task);
    } else {
      request.getAsyncContext().start(task);
    }
  }

  // Over HTTP/2, a request with no body looks like one whose body is used up. Many clients give
  // every request a content type, so that alone says nothing for a method that rarely has a body.
  private boolean seemsToHaveBody() {
    return request.getHeader("transfer-encoding") != null
        || (request.getContentType() != null
            && !request.getProtocol().startsWith("HTTP/1.")
            && !BODILESS.contains(request.getMethod()));
  }

  private ServletInputStream open() throws IOException {
    if (handedOver) {
      throw alreadyRead(null);
    }
    try {
      return request.getInputStream();
    } catch (IllegalStateException e) {
      throw alreadyRead(e);
    }
  }

  private static IOException alreadyRead(@Nullable Throwable cause) {
    return new IOException(
        "the policy needs the body, but an earlier filter or servlet"
            + " has already read it. Put Regate's filter before it",
        cause);
  }
}
