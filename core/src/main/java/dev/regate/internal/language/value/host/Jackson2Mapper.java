package dev.regate.internal.language.value.host;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializable;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.TypeSerializer;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanPropertyWriter;
import com.fasterxml.jackson.databind.ser.BeanSerializer;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.ContainerSerializer;
import com.fasterxml.jackson.databind.ser.DefaultSerializerProvider;
import com.fasterxml.jackson.databind.ser.PropertyWriter;
import com.fasterxml.jackson.databind.ser.impl.UnknownSerializer;
import com.fasterxml.jackson.databind.ser.impl.UnsupportedTypeSerializer;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.lang.reflect.Member;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Reads objects as a mapper of Jackson 2 writes them. {@link Jackson3Mapper} is its twin. */
final class Jackson2Mapper implements Mapper {
  static final Mapper STANDARD = standard();

  private final ObjectMapper mapper;
  private final boolean standard;

  /** Builds on the original's parts, because a subclass of it may refuse to be copied. */
  private Jackson2Mapper(ObjectMapper original, boolean standard) {
    this.standard = standard;
    this.mapper =
        new ObjectMapper(
                null, ((DefaultSerializerProvider) original.getSerializerProvider()).copy(), null)
            .setConfig(
                original.getSerializationConfig().without(SerializationFeature.WRAP_ROOT_VALUE))
            .setSerializerFactory(
                original.getSerializerFactory().withSerializerModifier(new Deferring()));
  }

  static Mapper of(Object mapper) {
    return new Jackson2Mapper((ObjectMapper) mapper, false);
  }

  private static Mapper standard() {
    SimpleModule times = new SimpleModule();
    Jackson.TIME_TYPES.forEach(type -> times.addSerializer(type, ToStringSerializer.instance));
    return new Jackson2Mapper(new ObjectMapper().registerModule(times), true);
  }

  @Override
  public Form describe(Class<?> type) {
    if (JsonNode.class.isAssignableFrom(type)) {
      return Form.of(Form.Kind.TREE, this);
    }
    SerializerProvider provider = mapper.getSerializerProviderInstance();
    try {
      JsonSerializer<?> serializer = provider.findValueSerializer(type, null);
      if (serializer instanceof BeanSerializer bean) {
        return describe(
            bean, provider.getConfig().introspect(mapper.constructType(type)), provider);
      } else if (serializer instanceof HandOver) {
        return Form.withoutJson(this, type);
      }
      return Form.of(
          serializer instanceof ContainerSerializer ? Form.Kind.SEQUENCE : Form.Kind.SERIALIZED,
          this);
    } catch (JsonMappingException e) {
      return Form.unusable(
          this, "cannot convert a " + type.getName() + ": " + e.getOriginalMessage());
    }
  }

  private Form describe(
      BeanSerializer serializer, BeanDescription bean, SerializerProvider provider)
      throws JsonMappingException {
    List<PropertyWriter> writers = new ArrayList<>();
    serializer.properties().forEachRemaining(writers::add);
    List<Property> properties =
        writers.stream().filter(Property.class::isInstance).map(Property.class::cast).toList();
    boolean decorated =
        properties.size() < writers.size()
            || serializer.usesObjectId()
            || bean.findAnyGetter() != null
            || provider.getActiveView() != null
            || provider.getAnnotationIntrospector().findFilterId(bean.getClassInfo()) != null
            || provider.findTypeSerializer(bean.getType()) != null;
    return Form.ofBean(decorated, this, properties);
  }

  @Override
  public Object write(Object object, boolean lazily, int maxDepth) throws IOException {
    return draft(object, lazily).document(maxDepth);
  }

  private JsonDraft draft(Object object, boolean lazily) throws IOException {
    JsonDraft draft = new JsonDraft(lazily);
    try {
      mapper.writeValue(draft, object);
    } catch (JsonMappingException e) {
      throw new IllegalArgumentException(e.getOriginalMessage(), e);
    }
    return draft;
  }

  @Override
  public Object open(Object object, int maxDepth) throws IOException {
    JsonNode node = (JsonNode) object;
    if (node.isObject()) {
      Map<String, JsonNode> children = new HashMap<>();
      node.properties().forEach(child -> children.put(child.getKey(), child.getValue()));
      return children;
    } else if (node.isArray()) {
      return StreamSupport.stream(node.spliterator(), false).toList();
    }
    return node.isTextual() ? node.textValue() : write(node, false, maxDepth);
  }

  @Override
  public <T> @Nullable T read(String json, Class<T> type) throws IOException {
    return Reading.MAPPER.readValue(json, type);
  }

  /** Apart, so that it is built only if a value is ever converted to a class. */
  private static final class Reading {
    static final ObjectMapper MAPPER =
        JsonMapper.builder()
            .addModule(times())
            .findAndAddModules()
            .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    private static SimpleModule times() {
      SimpleModule module = new SimpleModule();
      Jackson.TIME_PARSERS.keySet().forEach(type -> addParser(module, type));
      return module;
    }

    private static <T> void addParser(SimpleModule module, Class<T> type) {
      var parser = Objects.requireNonNull(Jackson.TIME_PARSERS.get(type));
      module.addDeserializer(
          type,
          new JsonDeserializer<T>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
              return type.cast(parser.apply(in.getText()));
            }
          });
    }
  }

  private final class Deferring extends BeanSerializerModifier {
    @Override
    public List<BeanPropertyWriter> changeProperties(
        SerializationConfig config, BeanDescription bean, List<BeanPropertyWriter> writers) {
      writers.replaceAll(
          writer ->
              writer.getClass() == BeanPropertyWriter.class
                  ? new DeferredWriter(writer, writer.getFullName())
                  : writer);
      return writers;
    }

    @Override
    public JsonSerializer<?> modifySerializer(
        SerializationConfig config, BeanDescription bean, JsonSerializer<?> serializer) {
      Class<?> unregistered = NativeImage.unregistered(bean.getBeanClass());
      if (unregistered != null
          && (serializer instanceof BeanSerializerBase || serializer instanceof UnknownSerializer)
          && !Jackson.TWO.handsOver(bean.getBeanClass(), standard)) {
        return new Refusal(Form.unregistered(unregistered).fault());
      }
      return serializer instanceof UnknownSerializer
              || serializer instanceof UnsupportedTypeSerializer
              || Jackson.TWO.handsOver(bean.getBeanClass(), standard)
          ? new HandOver()
          : serializer;
    }
  }

  /** Fails at once, since an unwrapped object that was handed over would never be read. */
  private static final class Refusal extends JsonSerializer<Object> {
    private final String reason;

    Refusal(String reason) {
      this.reason = reason;
    }

    @Override
    public void serialize(Object value, JsonGenerator out, SerializerProvider context) {
      throw new IllegalArgumentException(reason);
    }
  }

  /** Leaves an object to {@link JavaMapping}. */
  private static final class HandOver extends JsonSerializer<Object> {
    @Override
    public void serialize(Object value, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      if (out.getOutputTarget() instanceof JsonDraft draft) {
        out.writeString(draft.hold(value));
      } else {
        out.writeRawValue(JavaMapping.STANDARD.toJson(value));
      }
    }

    @Override
    public void serializeWithType(
        Object value, JsonGenerator out, SerializerProvider provider, TypeSerializer types)
        throws IOException {
      serialize(value, out, provider);
    }
  }

  /** Writes a placeholder to a lazy draft, and calls no getter for it. */
  private final class DeferredWriter extends BeanPropertyWriter implements Property {
    private final boolean keepsItsType;
    private final boolean direct;

    @SuppressWarnings("deprecation") // Nothing else lists the annotations in every version.
    DeferredWriter(BeanPropertyWriter base, PropertyName name) {
      super(base, name);
      var annotations = getMember().getAllAnnotations();
      this.keepsItsType =
          !hasSerializer()
              && (annotations == null
                  || StreamSupport.stream(annotations.annotations().spliterator(), false)
                      .allMatch(Jackson::leavesValueAlone));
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
    public void serializeAsField(Object bean, JsonGenerator out, SerializerProvider provider)
        throws Exception {
      if (out.getOutputTarget() instanceof JsonDraft draft && draft.isLazy()) {
        out.writeStringField(getName(), draft.hold(new BoundProperty(bean, this)));
      } else {
        super.serializeAsField(bean, out, provider);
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
    public Object write(Object bean, int maxDepth) throws IOException {
      JsonSerializable alone =
          new JsonSerializable.Base() {
            @Override
            public void serialize(JsonGenerator out, SerializerProvider provider)
                throws IOException {
              out.writeStartObject(bean);
              try {
                DeferredWriter.super.serializeAsField(bean, out, provider);
              } catch (Exception e) {
                throw JsonMappingException.from(out, UnreadableObject.describe(e), e);
              }
              out.writeEndObject();
            }

            @Override
            public void serializeWithType(
                JsonGenerator out, SerializerProvider provider, TypeSerializer types)
                throws IOException {
              serialize(out, provider);
            }
          };
      return draft(alone, true).field(getName(), maxDepth);
    }
  }
}
