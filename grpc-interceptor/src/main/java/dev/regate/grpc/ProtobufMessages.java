package dev.regate.grpc;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.regate.authz.Check;
import dev.regate.authz.Refusal;
import dev.regate.authz.Verdict;
import dev.regate.filter.Mask;
import io.grpc.MethodDescriptor;
import java.util.List;

/** The way into the classes that need protobuf, which load only where it is present. */
final class ProtobufMessages {
  private final AnyTypes anyTypes;

  ProtobufMessages(List<Descriptor> anyTypes) {
    this.anyTypes = new AnyTypes(anyTypes);
  }

  Object mask(Mask mask, Object message) {
    return ProtoMasking.apply(mask, message, anyTypes);
  }

  ErrorDetails details(Mask mask, MethodDescriptor<?, ?> method) {
    return new ErrorDetails(mask, anyTypes, method);
  }

  Verdict evaluate(Check check, Object message) {
    if (!(message instanceof Message proto)) {
      // The service's setup is at fault and not the caller, so the operator gets a warning.
      return check.refuse(
          Refusal.DENIED,
          "the policy reads parsed_body, but the message is not a"
              + " protobuf message: set a MessageMapping for "
              + message.getClass().getName());
    }
    if (proto.getSerializedSize() > check.maxBodyBytes()) {
      return check.refuse(
          Refusal.TOO_LARGE, "the message is larger than " + check.maxBodyBytes() + " bytes");
    }
    return check.withMessage(() -> ProtoJson.convert(proto, anyTypes));
  }
}
