package dev.regate.grpc;

import dev.regate.filter.Mask;
import io.grpc.Context;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Passes messages both ways while the call has its permission. A denial closes the call once, and
 * looks to the handler like a cancellation.
 */
final class GuardedServerCall<Q, R> extends SimpleForwardingServerCall<Q, R> {
  private final Permission permission;
  private final Context.CancellableContext context;

  // A ServerCall is not thread-safe, and a denial can meet a handler that sends from its own
  // thread.
  private final Object lock = new Object();
  private boolean headersSent;
  private boolean closed;
  private volatile boolean refused;

  GuardedServerCall(
      ServerCall<Q, R> call, Permission permission, Context.CancellableContext context) {
    super(call);
    this.permission = permission;
    this.context = context;
  }

  @Override
  public void sendHeaders(Metadata headers) {
    StatusAndMetadataMasking masking = statusAndMetadataMasking();
    Metadata masked = masking == null ? headers : masking.metadata(headers);
    synchronized (lock) {
      if (!refused) {
        headersSent = true;
        super.sendHeaders(withDecisionHeaders(masked));
      }
    }
  }

  @Override
  public void sendMessage(R message) {
    Ruling ruling = permission.forResponse();
    R masked = enforce(ruling) ? masked(message, ruling.mask()) : null;
    if (masked != null) {
      synchronized (lock) {
        if (!refused) {
          super.sendMessage(masked);
        }
      }
    }
  }

  /** Returns null after closing the call, if the mask does not fit. */
  @SuppressWarnings("unchecked") // A message's builder builds the same class.
  private @Nullable R masked(R message, @Nullable Mask mask) {
    try {
      return mask == null ? message : (R) permission.mapping.mask(mask, message);
    } catch (IllegalArgumentException | NoClassDefFoundError e) {
      // The error means that protobuf is absent, so the message is of another kind.
      permission.logWithheld("the response cannot be masked: " + e.getMessage());
      abort(Status.INTERNAL, new Metadata());
      return null;
    }
  }

  @Override
  public void close(Status status, Metadata trailers) {
    StatusAndMetadataMasking masking = statusAndMetadataMasking();
    if (masking == null) {
      end(status, trailers);
    } else {
      end(masking.status(status), masking.metadata(trailers));
    }
  }

  /** Returns what is to be thrown in place of a handler's exception. */
  RuntimeException masked(RuntimeException thrown) {
    StatusAndMetadataMasking masking = statusAndMetadataMasking();
    return masking == null ? thrown : masking.exception(thrown);
  }

  private @Nullable StatusAndMetadataMasking statusAndMetadataMasking() {
    Ruling granted = permission.granted();
    Mask mask = granted == null ? null : granted.mask();
    return mask == null
        ? null
        : new StatusAndMetadataMasking(mask, permission.mapping, getMethodDescriptor());
  }

  private void end(Status status, Metadata trailers) {
    synchronized (lock) {
      if (!refused) {
        closed = true;
        super.close(status, headersSent ? trailers : withDecisionHeaders(trailers));
      }
    }
  }

  @Override
  public boolean isReady() {
    return !refused && super.isReady();
  }

  @Override
  public boolean isCancelled() {
    return refused || super.isCancelled();
  }

  /** Returns whether the call may go on, and closes it if not. */
  boolean stillAllowed() {
    return enforce(permission.current());
  }

  /** Closes the call, unless it is closed already. */
  void abort(Status status, Metadata trailers) {
    synchronized (lock) {
      if (refused || closed) {
        return;
      }
      refused = true;
      super.close(status, trailers);
    }
    context.cancel(status.asException());
  }

  Listener<Q> guard(Listener<Q> handler) {
    return new SimpleForwardingServerCallListener<>(handler) {
      @Override
      public void onMessage(Q message) {
        if (enforce(permission.forRequest(message))) {
          try {
            super.onMessage(message);
          } catch (RuntimeException e) {
            throw masked(e);
          }
        }
      }

      // Most handlers act only now, and the client chooses when that is.
      @Override
      public void onHalfClose() {
        if (stillAllowed()) {
          try {
            super.onHalfClose();
          } catch (RuntimeException e) {
            throw masked(e);
          }
        }
      }

      @Override
      public void onReady() {
        if (!refused) {
          try {
            super.onReady();
          } catch (RuntimeException e) {
            throw masked(e);
          }
        }
      }

      @Override
      public void onComplete() {
        if (refused) {
          super.onCancel();
        } else {
          super.onComplete();
        }
      }
    };
  }

  private boolean enforce(Ruling ruling) {
    if (!ruling.isAllowed()) {
      abort(ruling.status(), ruling.trailers());
    }
    return ruling.isAllowed() && !refused;
  }

  private Metadata withDecisionHeaders(Metadata metadata) {
    Ruling granted = permission.granted();
    return granted == null ? metadata : granted.addToResponse(metadata);
  }
}
