package dev.regate.internal.language.value.host;

import java.lang.reflect.Member;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DatabindException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JacksonSerializable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.PropertyNamingStrategy;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.MapperBuilder;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.BeanSerializer;
import tools.jackson.databind.ser.PropertyWriter;
import tools.jackson.databind.ser.UnrolledBeanSerializer;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.ser.impl.UnsupportedTypeSerializer;
import tools.jackson.databind.ser.std.StdContainerSerializer;
import tools.jackson.databind.ser.std.ToEmptyObjectSerializer;
import tools.jackson.databind.ser.std.ToStringSerializer;

/** Reads objects as a mapper of Jackson 3 writes them. {@link Jackson2Mapper} is its twin. */
final class Jackson3Mapper implements Mapper {
  static final Mapper STANDARD = standard();

  private final ObjectMapper mapper;
  private final boolean standard;

  private Jackson3Mapper(MapperBuilder<?, ?> builder, boolean standard) {
    this.standard = standard;
    this.mapper =
        builder
            .disable(SerializationFeature.WRAP_ROOT_VALUE)
            .addModule(new SimpleModule("regate-views").setSerializerModifier(new Deferring()))
            .build();
  }

  static Mapper of(Object mapper) {
    return new Jackson3Mapper(((ObjectMapper) mapper).rebuild(), false);
  }

  /** Has Jackson 2's defaults, so that a policy reads the same with either line. */
  private static Mapper standard() {
    SimpleModule times = new SimpleModule("regate-times");
    Jackson.TIME_TYPES.forEach(type -> times.addSerializer(type, ToStringSerializer.instance));
    return new Jackson3Mapper(
        JsonMapper.builderWithJackson2Defaults()
            .propertyNamingStrategy(new Jackson2Names())
            .addModule(times),
        true);
  }

  @Override
  public Form describe(Class<?> type) {
    if (JsonNode.class.isAssignableFrom(type)) {
      return Form.of(Form.Kind.TREE, this);
    }
    SerializationContext context = mapper._serializationContext();
    try {
      ValueSerializer<?> serializer = context.findRootValueSerializer(type);
      if (serializer instanceof BeanSerializer || serializer instanceof UnrolledBeanSerializer) {
        return describe((BeanSerializerBase) serializer, type, context);
      } else if (serializer instanceof HandOver) {
        return Form.withoutJson(this, type);
      }
      return Form.of(
          serializer instanceof StdContainerSerializer ? Form.Kind.SEQUENCE : Form.Kind.SERIALIZED,
          this);
    } catch (JacksonException e) {
      return Form.unusable(
          this, "cannot convert a " + type.getName() + ": " + e.getOriginalMessage());
    }
  }

  private Form describe(
      BeanSerializerBase serializer, Class<?> type, SerializationContext context) {
    List<PropertyWriter> writers = new ArrayList<>();
    serializer.properties().forEachRemaining(writers::add);
    List<Property> properties =
        writers.stream().filter(Property.class::isInstance).map(Property.class::cast).toList();
    boolean decorated =
        properties.size() < writers.size()
            || serializer.usesObjectId()
            || serializer.getFilterId() != null
            || context.getActiveView() != null
            || context.findTypeSerializer(mapper.constructType(type)) != null;
    return Form.ofBean(decorated, this, properties);
  }

  @Override
  public Object write(Object object, boolean lazily, int maxDepth) {
    return draft(object, lazily).document(maxDepth);
  }

  private JsonDraft draft(Object object, boolean lazily) {
    JsonDraft draft = new JsonDraft(lazily);
    try {
      mapper.writeValue(draft, object);
    } catch (JacksonException e) {
      throw new IllegalArgumentException(e.getOriginalMessage(), e);
    }
    return draft;
  }

  @Override
  public Object open(Object object, int maxDepth) {
    JsonNode node = (JsonNode) object;
    if (node.isObject()) {
      Map<String, JsonNode> children = new HashMap<>();
      node.forEachEntry(children::put);
      return children;
    } else if (node.isArray()) {
      return node.values();
    }
    return node.isString() ? node.stringValue() : write(node, false, maxDepth);
  }

  @Override
  public <T> @Nullable T read(String json, Class<T> type) {
    return Reading.MAPPER.readValue(json, type);
  }

  /** Apart, so that it is built only if a value is ever converted to a class. */
  private static final class Reading {
    static final ObjectMapper MAPPER =
        JsonMapper.builder()
            .findAndAddModules()
            .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .disable(EnumFeature.READ_ENUMS_USING_TO_STRING)
            .enable(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();
  }

  private static final class Jackson2Names extends PropertyNamingStrategy {
    @Override
    public String nameForGetterMethod(MapperConfig<?> config, AnnotatedMethod getter, String name) {
      String older = JavaTypes.propertyName(getter.getName());
      return name.equalsIgnoreCase(older) ? Objects.requireNonNull(older) : name;
    }
  }

  private final class Deferring extends ValueSerializerModifier {
    @Override
    public List<BeanPropertyWriter> changeProperties(
        SerializationConfig config,
        BeanDescription.Supplier bean,
        List<BeanPropertyWriter> writers) {
      writers.replaceAll(
          writer ->
              writer.getClass() == BeanPropertyWriter.class
                  ? new DeferredWriter(writer, writer.getFullName())
                  : writer);
      return writers;
    }

    @Override
    public ValueSerializer<?> modifySerializer(
        SerializationConfig config, BeanDescription.Supplier bean, ValueSerializer<?> serializer) {
      Class<?> unregistered = NativeImage.unregistered(bean.getBeanClass());
      if (unregistered != null
          && (serializer instanceof BeanSerializerBase
              || serializer instanceof ToEmptyObjectSerializer)
          && !Jackson.THREE.handsOver(bean.getBeanClass(), standard)) {
        return new Refusal(Form.unregistered(unregistered).fault());
      }
      return serializer instanceof ToEmptyObjectSerializer
              || serializer instanceof UnsupportedTypeSerializer
              || Jackson.THREE.handsOver(bean.getBeanClass(), standard)
          ? new HandOver()
          : serializer;
    }
  }

  /** Fails at once, since an unwrapped object that was handed over would never be read. */
  private static final class Refusal extends ValueSerializer<Object> {
    private final String reason;

    Refusal(String reason) {
      this.reason = reason;
    }

    @Override
    public void serialize(Object value, JsonGenerator out, SerializationContext context) {
      throw new IllegalArgumentException(reason);
    }
  }

  /** Leaves an object to {@link JavaMapping}. */
  private static final class HandOver extends ValueSerializer<Object> {
    @Override
    public void serialize(Object value, JsonGenerator out, SerializationContext context) {
      if (out.streamWriteOutputTarget() instanceof JsonDraft draft) {
        out.writeString(draft.hold(value));
      } else {
        out.writeRawValue(JavaMapping.STANDARD.toJson(value));
      }
    }

    @Override
    public void serializeWithType(
        Object value, JsonGenerator out, SerializationContext context, TypeSerializer types) {
      serialize(value, out, context);
    }
  }

  /** Writes a placeholder to a lazy draft, and calls no getter for it. */
  private final class DeferredWriter extends BeanPropertyWriter implements Property {
    private final boolean keepsItsType;
    private final boolean direct;

    DeferredWriter(BeanPropertyWriter base, PropertyName name) {
      super(base, name);
      this.keepsItsType =
          !hasSerializer() && getMember().annotations().allMatch(Jackson::leavesValueAlone);
      this.direct =
          standard
              && keepsItsType
              && !willSuppressNulls()
              && _suppressableValue == null
              && !(getType().isMapLikeType() && !getType().getKeyType().hasRawClass(String.class));
    }

    @Override
    protected BeanPropertyWriter _new(PropertyName name) {
      return new DeferredWriter(this, name);
    }

    @Override
    public void serializeAsProperty(Object bean, JsonGenerator out, SerializationContext context)
        throws Exception {
      if (out.streamWriteOutputTarget() instanceof JsonDraft draft && draft.isLazy()) {
        out.writeStringProperty(getName(), draft.hold(new BoundProperty(bean, this)));
      } else {
        super.serializeAsProperty(bean, out, context);
      }
    }

    @Override
    public Member accessor() {
      return getMember().getMember();
    }

    @Override
    public boolean keepsItsType() {
      return keepsItsType;
    }

    @Override
    public boolean isDirect() {
      return direct;
    }

    @Override
    public Object write(Object bean, int maxDepth) {
      JacksonSerializable alone =
          new JacksonSerializable.Base() {
            @Override
            public void serialize(JsonGenerator out, SerializationContext context) {
              out.writeStartObject(bean);
              try {
                DeferredWriter.super.serializeAsProperty(bean, out, context);
              } catch (Exception e) {
                throw DatabindException.from(out, UnreadableObject.describe(e), e);
              }
              out.writeEndObject();
            }

            @Override
            public void serializeWithType(
                JsonGenerator out, SerializationContext context, TypeSerializer types) {
              serialize(out, context);
            }
          };
      return draft(alone, true).field(getName(), maxDepth);
    }
  }
}
