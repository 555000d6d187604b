package dev.regate.grpc;

import com.google.protobuf.Descriptors.Descriptor;
import dev.regate.Shape;
import dev.regate.authz.Check;
import dev.regate.authz.Refusal;
import dev.regate.authz.Verdict;
import dev.regate.filter.Mask;
import io.grpc.MethodDescriptor;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Converts a gRPC request message into the value that a policy sees as {@code input.parsed_body}.
 * It is thread-safe.
 */
public final class MessageMapping {
  private final BiFunction<Check, Object, Verdict> evaluation;

  /** Null if no types are listed. */
  private final @Nullable ProtobufMessages listed;

  private MessageMapping(BiFunction<Check, Object, Verdict> evaluation) {
    this(evaluation, null);
  }

  private MessageMapping(
      BiFunction<Check, Object, Verdict> evaluation, @Nullable ProtobufMessages listed) {
    this.evaluation = evaluation;
    this.listed = listed;
  }

  /**
   * Returns protobuf's JSON mapping, which is the default. It needs {@code protobuf-java}.
   *
   * @param anyTypes further message types that a {@code google.protobuf.Any} may hold. The
   *     well-known types, and the types that the message's own file declares or imports, need not
   *     be listed. The listed types are also used when responses are masked.
   */
  public static MessageMapping protobuf(Descriptor... anyTypes) {
    var messages = new ProtobufMessages(List.of(anyTypes));
    return new MessageMapping(messages::evaluate, messages);
  }

  /**
   * Returns a mapping that converts messages with your own function, for messages that are not
   * protobuf. Regate does not limit the size of such messages, so only the transport's limit
   * applies.
   *
   * @param converter is called from any thread, and returns anything that {@link
   *     dev.regate.Value#of} converts. If it throws, the message is refused.
   */
  public static MessageMapping of(Function<Object, ?> converter) {
    Objects.requireNonNull(converter, "converter");
    return new MessageMapping(
        (check, message) -> check.withMessage(() -> converter.apply(message)));
  }

  static MessageMapping standard() {
    try {
      Class.forName("com.google.protobuf.Message", false, MessageMapping.class.getClassLoader());
      return protobuf();
    } catch (ClassNotFoundException e) {
      return new MessageMapping(
          (check, message) ->
              check.refuse(
                  Refusal.DENIED,
                  "the policy reads parsed_body: add com.google.protobuf:protobuf-java, or set a MessageMapping"));
    }
  }

  /** Returns a masked copy of a response, as {@link ProtoMasking} makes it. */
  Object mask(Mask mask, Object message) {
    return listed == null ? ProtoMasking.apply(mask, message) : listed.mask(mask, message);
  }

  /** Returns what masks the messages in a method's trailers. */
  ErrorDetails details(Mask mask, MethodDescriptor<?, ?> method) {
    return listed == null
        ? new ErrorDetails(mask, ProtoMasking.UNLISTED, method)
        : listed.details(mask, method);
  }

  /** Returns what a method's {@code parsed_body} looks like, as far as that is known. */
  Shape shapeOfRequest(MethodDescriptor<?, ?> method) {
    return listed == null ? Shape.any() : ProtoShapes.ofRequest(method);
  }

  /** Returns what a mask may name in a method's responses, as far as that is known. */
  Shape shapeOfResponse(MethodDescriptor<?, ?> method) {
    return listed == null ? Shape.any() : ProtoShapes.ofResponse(method);
  }

  /** Evaluates with a message, or with null for a call that has sent none. */
  Verdict evaluate(Check check, @Nullable Object message) {
    return message == null ? check.withMessage(() -> null) : evaluation.apply(check, message);
  }
}
