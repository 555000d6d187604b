package dev.regate.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.regate.filter.Mask;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Masks all that a call sends besides its messages. Text cannot be masked, so it is left out if it
 * names a hidden field.
 */
record StatusAndMetadataMasking(Mask mask, MessageMapping mapping, MethodDescriptor<?, ?> method) {
  Status status(Status status) {
    return namesAField(status.getDescription()) ? status.withDescription(null) : status;
  }

  /** Returns a masked copy of response headers or trailers. */
  Metadata metadata(Metadata metadata) {
    Metadata masked = new Metadata();
    for (String name : metadata.keys()) {
      if (name.endsWith(Metadata.BINARY_HEADER_SUFFIX)) {
        var key = Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER);
        for (byte[] value : Objects.requireNonNull(metadata.getAll(key))) {
          byte[] kept = binary(name, value);
          if (kept != null) {
            masked.put(key, kept);
          }
        }
      } else if (!name.startsWith(":") && !namesAField(name)) {
        var key = Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
        for (String value : Objects.requireNonNull(metadata.getAll(key))) {
          if (!namesAField(value)) {
            masked.put(key, value);
          }
        }
      }
    }
    return masked;
  }

  /**
   * Returns what to throw in place of a handler's exception, since an interceptor further out may
   * turn it into a status.
   */
  RuntimeException exception(RuntimeException thrown) {
    Metadata trailers = Status.trailersFromThrowable(thrown);
    Metadata masked = trailers == null ? null : metadata(trailers);
    // Metadata has no equals, and its text holds every value.
    if (!hasTextThatNamesAField(thrown)
        && String.valueOf(trailers).equals(String.valueOf(masked))) {
      return thrown;
    }
    var substitute =
        new StatusRuntimeException(status(Status.fromThrowable(thrown)).withCause(null), masked);
    // The server's log shows it there, whereas a cause might be sent.
    substitute.addSuppressed(thrown);
    return substitute;
  }

  private boolean hasTextThatNamesAField(Throwable thrown) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable cause = thrown; cause != null && seen.add(cause); cause = cause.getCause()) {
      if (namesAField(cause.getMessage())) {
        return true;
      }
    }
    return false;
  }

  private byte @Nullable [] binary(String name, byte[] value) {
    // gRPC names the trailer for a protobuf message after its type.
    String type =
        name.equals("grpc-status-details-bin")
            ? "google.rpc.status"
            : name.substring(0, name.length() - Metadata.BINARY_HEADER_SUFFIX.length());
    try {
      if (type.contains(".") || mapping.details(mask, method).knows(type)) {
        return mapping.details(mask, method).masked(type, value);
      }
    } catch (NoClassDefFoundError withoutProtobuf) {
      return null;
    }
    return namesAField(type) || namesAField(new String(value, UTF_8)) ? null : value;
  }

  private boolean namesAField(@Nullable String text) {
    return text != null && mask.isNamedIn(text);
  }
}
