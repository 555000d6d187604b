package dev.regate.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Converts a message to protobuf's JSON mapping, as maps, lists and scalars. {@code JsonFormat}
 * would need two more libraries and a detour through text, and it follows an {@code Any} inside an
 * {@code Any} until the stack overflows.
 */
final class ProtoJson {
  /** Protobuf's own limit on parsing, which starts afresh inside each {@code Any}. */
  static final int MAX_DEPTH = 100;

  private final Function<String, @Nullable Descriptor> anyTypes;

  private ProtoJson(Function<String, @Nullable Descriptor> anyTypes) {
    this.anyTypes = anyTypes;
  }

  /** Converts a message, or throws {@link IllegalArgumentException} if it has no JSON form. */
  static @Nullable Object convert(Message message, AnyTypes types) {
    return new ProtoJson(name -> types.find(name, message.getDescriptorForType()))
        .message(message, 0);
  }

  private @Nullable Object message(Message message, int depth) {
    if (depth > MAX_DEPTH) {
      throw new IllegalArgumentException("messages nest deeper than " + MAX_DEPTH + " levels");
    }
    WellKnownType type = WellKnownType.of(message.getDescriptorForType());
    if (type == null) {
      return fields(message, depth);
    }
    return switch (type) {
      case ANY -> any((String) get(message, 1), (ByteString) get(message, 2), depth);
      case TIMESTAMP -> ProtoScalars.timestamp((long) get(message, 1), (int) get(message, 2));
      case DURATION -> ProtoScalars.duration((long) get(message, 1), (int) get(message, 2));
      case FIELD_MASK -> ProtoScalars.fieldMask((List<?>) get(message, 1));
      case VALUE -> dynamicValue(message, depth);
      case WRAPPER ->
          field(message.getDescriptorForType().findFieldByNumber(1), get(message, 1), depth);
    };
  }

  private Map<String, @Nullable Object> fields(Message message, int depth) {
    Map<String, @Nullable Object> json = new HashMap<>();
    message
        .getAllFields()
        .forEach(
            (field, value) -> {
              String name =
                  field.isExtension() ? "[" + field.getFullName() + "]" : field.getJsonName();
              // Proto2 lets foo_bar and fooBar share a JSON name, and one would hide the other.
              if (json.containsKey(name)) {
                throw new IllegalArgumentException("two fields have the JSON name " + name);
              }
              json.put(name, field(field, value, depth));
            });
    return json;
  }

  private @Nullable Object field(FieldDescriptor field, Object value, int depth) {
    if (field.isMapField()) {
      return map(field.getMessageType(), (List<?>) value, depth);
    }
    if (!field.isRepeated()) {
      return single(field, value, depth);
    }
    List<@Nullable Object> json = new ArrayList<>();
    ((List<?>) value).forEach(element -> json.add(single(field, element, depth)));
    return json;
  }

  private Map<String, @Nullable Object> map(Descriptor entryType, List<?> entries, int depth) {
    FieldDescriptor key = entryType.findFieldByNumber(1);
    FieldDescriptor value = entryType.findFieldByNumber(2);
    Map<String, @Nullable Object> json = new HashMap<>();
    for (Object each : entries) {
      Message entry = (Message) each;
      json.put(
          String.valueOf(ProtoScalars.of(key, entry.getField(key))),
          single(value, entry.getField(value), depth));
    }
    return json;
  }

  private @Nullable Object single(FieldDescriptor field, Object value, int depth) {
    return value instanceof Message nested
        ? message(nested, depth + 1)
        : ProtoScalars.of(field, value);
  }

  private @Nullable Object dynamicValue(Message message, int depth) {
    FieldDescriptor kind =
        message.getOneofFieldDescriptor(message.getDescriptorForType().getOneofs().get(0));
    if (kind == null) {
      throw new IllegalArgumentException("a google.protobuf.Value has no kind");
    }
    Object value = message.getField(kind);
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw new IllegalArgumentException("a google.protobuf.Value is " + number);
    }
    return single(kind, value, depth);
  }

  private Map<String, @Nullable Object> any(String url, ByteString bytes, int depth) {
    Map<String, @Nullable Object> json = new HashMap<>();
    if (url.isEmpty() && bytes.isEmpty()) {
      return json;
    }
    Descriptor type = anyTypes.apply(url.substring(url.lastIndexOf('/') + 1));
    if (type == null) {
      throw new IllegalArgumentException(
          "an Any holds "
              + url
              + ", which is not in anyTypes: list that type in MessageMapping.protobuf");
    }
    Message content = unpack(type, bytes);
    if (WellKnownType.of(type) != null || type.getFullName().equals("google.protobuf.Empty")) {
      json.put("value", message(content, depth + 1));
    } else {
      json.putAll(fields(content, depth + 1));
    }
    json.put("@type", url);
    return json;
  }

  private static Message unpack(Descriptor type, ByteString bytes) {
    CodedInputStream input = bytes.newCodedInput();
    // Otherwise each level of nested Any would hold its own copy of all the levels inside it.
    input.enableAliasing(true);
    try {
      Message content = DynamicMessage.parseFrom(type, input);
      input.checkLastTagWas(0);
      return content;
    } catch (IOException e) {
      throw new IllegalArgumentException("an Any is not a valid " + type.getFullName(), e);
    }
  }

  private static Object get(Message message, int number) {
    return message.getField(message.getDescriptorForType().findFieldByNumber(number));
  }
}
