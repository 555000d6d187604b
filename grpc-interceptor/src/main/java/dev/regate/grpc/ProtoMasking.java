package dev.regate.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.UninitializedMessageException;
import com.google.protobuf.UnknownFieldSet;
import dev.regate.filter.Mask;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Masks a copy of a message, whose fields have the shape of protobuf's JSON mapping. */
final class ProtoMasking {
  static final AnyTypes UNLISTED = new AnyTypes(List.of());

  private final AnyTypes anyTypes;

  private final Descriptor outermost;

  private ProtoMasking(AnyTypes anyTypes, Descriptor outermost) {
    this.anyTypes = anyTypes;
    this.outermost = outermost;
  }

  /** Throws {@link IllegalArgumentException} if the mask does not fit the message. */
  static Object apply(Mask mask, Object message) {
    return apply(mask, message, UNLISTED);
  }

  static Object apply(Mask mask, Object message, AnyTypes anyTypes) {
    if (!(message instanceof Message proto)) {
      throw new IllegalArgumentException(
          message.getClass().getName() + " is not a protobuf message");
    }
    try {
      return new ProtoMasking(anyTypes, proto.getDescriptorForType())
          .message(new MaskScope(mask, mask, List.of()), proto, 0);
    } catch (UninitializedMessageException | InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Masks a message as if it were nested in a response, so that no path has to fit it. */
  static Message applyNested(Mask mask, Message message, AnyTypes anyTypes, Descriptor response)
      throws InvalidProtocolBufferException {
    return new ProtoMasking(anyTypes, response)
        .message(new MaskScope(mask, null, List.of()), message, 0);
  }

  private Message message(MaskScope scope, Message message, int depth)
      throws InvalidProtocolBufferException {
    if (depth > ProtoJson.MAX_DEPTH) {
      throw new IllegalArgumentException("the message nests too deeply");
    }
    WellKnownType type = WellKnownType.of(message.getDescriptorForType());
    // A field that this schema lacks could be one that the mask names.
    Message.Builder masked =
        message.toBuilder().setUnknownFields(UnknownFieldSet.getDefaultInstance());
    if (type == WellKnownType.ANY) {
      return any(scope, masked, depth);
    }
    for (Map.Entry<FieldDescriptor, Object> entry : message.getAllFields().entrySet()) {
      FieldDescriptor field = entry.getKey();
      // The JSON form of a well-known type is that of its content.
      MaskScope.Effect effect =
          type == null
              ? scope.on(
                  mask -> actionFor(field, mask),
                  mask -> mask.exempts(jsonName(field)) || mask.exempts(field.getName()))
              : new MaskScope.Effect(null, false, scope);
      change(masked, field, entry.getValue(), effect, depth);
    }
    return masked.build();
  }

  private void change(
      Message.Builder owner,
      FieldDescriptor field,
      Object value,
      MaskScope.Effect effect,
      int depth)
      throws InvalidProtocolBufferException {
    if (effect.action() == null) {
      // A mask that hides nothing need not look at the rest of the message.
      if (!effect.inside().whole().actions().isEmpty()) {
        owner.setField(field, inside(effect.inside(), field, value, depth));
      }
      return;
    }
    owner.clearField(field);
    try {
      if (effect.action() instanceof Mask.Replace replace) {
        ProtoReplacement.set(owner, field, replace.value());
      }
    } catch (IllegalArgumentException misfit) {
      if (effect.mustFit()) {
        throw misfit;
      }
      // A nested field may share only its name with the one that the replacement is meant for.
      owner.clearField(field);
    }
  }

  private static String jsonName(FieldDescriptor field) {
    return field.isExtension() ? "[" + field.getFullName() + "]" : field.getJsonName();
  }

  private static Mask.@Nullable Action actionFor(FieldDescriptor field, Mask mask) {
    Mask.Action byJsonName = mask.actions().get(jsonName(field));
    Mask.Action byName = mask.actions().get(field.getName());
    if (byJsonName != null && byName != null && !byJsonName.equals(byName)) {
      throw new IllegalArgumentException("the mask names " + field.getFullName() + " twice");
    }
    return byJsonName == null ? byName : byJsonName;
  }

  private Object inside(MaskScope scope, FieldDescriptor field, Object value, int depth)
      throws InvalidProtocolBufferException {
    if (value instanceof Message nested) {
      return message(scope, nested, depth + 1);
    } else if (value instanceof List<?> elements) {
      List<Object> masked = new ArrayList<>();
      for (Object element : elements) {
        Object kept =
            field.isMapField()
                ? entry(scope, (Message) element, depth)
                : inside(scope, field, element, depth);
        if (kept != null) {
          masked.add(kept);
        }
      }
      return masked;
    } else if (scope.fromTop() == null
        || field.getFullName().equals("google.protobuf.Value.null_value")) {
      return value;
    }
    throw new IllegalArgumentException(
        "the mask names fields inside " + field.getFullName() + ", which has none");
  }

  /** Returns null for an entry of a map that is removed. */
  private @Nullable Message entry(MaskScope scope, Message entry, int depth)
      throws InvalidProtocolBufferException {
    FieldDescriptor key = entry.getDescriptorForType().findFieldByNumber(1);
    FieldDescriptor value = entry.getDescriptorForType().findFieldByNumber(2);
    String name = String.valueOf(ProtoScalars.of(key, entry.getField(key)));
    MaskScope.Effect effect =
        scope.on(mask -> mask.actions().get(name), mask -> mask.exempts(name));
    if (effect.action() instanceof Mask.Remove) {
      return null;
    }
    Message.Builder masked = entry.toBuilder();
    change(masked, value, entry.getField(value), effect, depth);
    return masked.build();
  }

  private Message any(MaskScope scope, Message.Builder any, int depth)
      throws InvalidProtocolBufferException {
    String url = (String) any.getField(any.getDescriptorForType().findFieldByNumber(1));
    FieldDescriptor bytes = any.getDescriptorForType().findFieldByNumber(2);
    ByteString packed = (ByteString) any.getField(bytes);
    if (packed.isEmpty() || scope.whole().actions().isEmpty()) {
      return any.build();
    }
    Descriptor type = anyTypes.find(url.substring(url.lastIndexOf('/') + 1), outermost);
    if (type == null) {
      throw new IllegalArgumentException(
          "an Any holds the unknown type "
              + url
              + ": list it in MessageMapping.protobuf, or remove its field with the mask");
    }
    Message content = message(scope, DynamicMessage.parseFrom(type, packed), depth + 1);
    return any.setField(bytes, content.toByteString()).build();
  }
}
