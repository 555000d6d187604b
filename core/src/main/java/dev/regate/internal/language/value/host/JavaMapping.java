package dev.regate.internal.language.value.host;

import dev.regate.Limits;
import dev.regate.internal.language.value.InputInterruption;
import dev.regate.internal.language.value.JavaValues;
import dev.regate.internal.language.value.MalformedDocumentException;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoBoolean;
import dev.regate.internal.language.value.RegoNull;
import dev.regate.internal.language.value.RegoNumber;
import dev.regate.internal.language.value.RegoObject;
import dev.regate.internal.language.value.RegoString;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.host.Form.Kind;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads Java objects as a JSON mapping writes them. Thread-safe. */
public final class JavaMapping {
  /** Follows Jackson's annotations, and else its defaults. */
  public static final JavaMapping STANDARD = new JavaMapping(null, null);

  private static final Set<Class<?>> OPTIONALS =
      Set.of(Optional.class, OptionalDouble.class, OptionalInt.class, OptionalLong.class);

  private final @Nullable GivenMapper given;
  private final @Nullable JavaMapping fallback;
  private final Map<Class<?>, Form> forms = new ConcurrentHashMap<>();
  private final Map<Class<?>, Map<String, String>> javaNames = new ConcurrentHashMap<>();
  private final Map<Object, RegoValue> constants = new ConcurrentHashMap<>();

  /**
   * Outside any bean, maps, collections and numbers are read as they are, and no mapper is asked.
   */
  private final boolean insideBean;

  private final JavaMapping ofProperties;

  private JavaMapping(@Nullable GivenMapper given, @Nullable JavaMapping fallback) {
    this(given, fallback, false);
  }

  private JavaMapping(
      @Nullable GivenMapper given, @Nullable JavaMapping fallback, boolean insideBean) {
    this.given = given;
    this.fallback = fallback;
    this.insideBean = insideBean;
    this.ofProperties = insideBean ? this : new JavaMapping(given, fallback, true);
  }

  /**
   * Returns the mapping of an {@code ObjectMapper}, or of one that a {@link Supplier} will give.
   *
   * @throws IllegalArgumentException if it is neither
   */
  public static JavaMapping of(Object mapper) {
    return new JavaMapping(new GivenMapper(mapper), null);
  }

  /** Returns the standard mapping, with a mapper's for the names and classes that it lacks. */
  public static JavaMapping standardThen(Object mapper) {
    return new JavaMapping(null, of(mapper));
  }

  /**
   * Returns a value whose objects are {@link ObjectView}s.
   *
   * @throws UnreadableObject if the object itself has no JSON form
   */
  public RegoValue view(@Nullable Object object, int maxDepth) {
    try {
      return read(object, maxDepth);
    } catch (InputInterruption e) {
      throw e;
    } catch (Exception e) {
      throw new UnreadableObject("", e);
    }
  }

  RegoValue read(@Nullable Object object, int maxDepth) throws Exception {
    if (object instanceof String text) {
      return RegoString.of(text);
    } else if (object instanceof RegoValue value) {
      return value;
    } else if (object == null) {
      return RegoNull.NULL;
    } else if (object instanceof Boolean flag) {
      return RegoBoolean.of(flag);
    } else if (object instanceof Integer || object instanceof Long) {
      return RegoNumber.of(((Number) object).longValue());
    }
    Form form = formOf(object.getClass());
    return switch (form.kind()) {
      case BEAN -> ofProperties.view(object, new BeanFields(object, form.properties()), maxDepth);
      case MAP -> view(object, new MapFields((Map<?, ?>) object, this, maxDepth), maxDepth);
      case FIELDS -> ofProperties.view(object, (Fields) object, maxDepth);
      case SEQUENCE -> elements(object, JavaValues.inside(maxDepth));
      case NUMBER -> JavaValues.from(object, maxDepth);
      case ENUM -> constant(object, form, maxDepth);
      case PROXY -> {
        Fields unloaded = unloaded(object, maxDepth);
        yield unloaded == null
            ? read(Hibernate.entity(object), maxDepth)
            : ofProperties.view(object, unloaded, maxDepth);
      }
      default -> read(simpler(object, form, true, maxDepth), maxDepth);
    };
  }

  private RegoValue view(Object source, Fields fields, int maxDepth) {
    return new ObjectView(source, fields, this, JavaValues.inside(maxDepth));
  }

  private RegoValue elements(Object sequence, int maxDepth) throws Exception {
    Object[] objects =
        sequence instanceof Object[] array ? array : ((Collection<?>) sequence).toArray();
    RegoValue[] elements = new RegoValue[objects.length];
    for (int i = 0; i < elements.length; i++) {
      elements[i] = read(objects[i], maxDepth);
    }
    return RegoArray.of(elements);
  }

  private RegoValue constant(Object constant, Form form, int maxDepth) throws Exception {
    RegoValue value = constants.get(constant);
    if (value == null) {
      value = read(simpler(constant, form, false, maxDepth), maxDepth);
      if (value instanceof RegoString) {
        constants.put(constant, value);
      }
    }
    return value;
  }

  /** Returns null if the entity is loaded, or is no object. */
  private @Nullable Fields unloaded(Object proxy, int maxDepth) {
    if (Hibernate.isLoaded(proxy)) {
      return null;
    }
    Form entity = formOf(Objects.requireNonNull(proxy.getClass().getSuperclass()));
    return entity.isBean() ? new ProxyFields(proxy, entity.properties(), this, maxDepth) : null;
  }

  /** Returns the fields of a bean, or null if its JSON is no object. */
  @Nullable Fields fieldsOf(Object bean, int maxDepth) {
    Form form = formOf(bean.getClass());
    if (form.kind() == Kind.BEAN) {
      return new BeanFields(bean, form.properties());
    } else if (form.kind() == Kind.PROXY) {
      Fields unloaded = unloaded(bean, maxDepth);
      return unloaded == null ? fieldsOf(Hibernate.entity(bean), maxDepth) : unloaded;
    } else if (form.kind() == Kind.UNUSABLE) {
      return null;
    }
    Object written = simpler(bean, form, true, maxDepth);
    if (written instanceof RegoObject object) {
      return new WrittenFields(new HashMap<>(object.asMap()));
    }
    return written instanceof Fields fields ? fields : null;
  }

  /** Returns the name of a map's key. Jackson writes a key by other rules than a value. */
  String nameOf(@Nullable Object key, int maxDepth) {
    if (insideBean && key != null && !(key instanceof String)) {
      Form form = formOf(key.getClass());
      if (form.mapper() != ReflectiveMapper.INSTANCE
          && simpler(Map.of(key, 0), Form.of(Kind.SERIALIZED, form.mapper()), false, 1)
              instanceof RegoObject written) {
        return written.keyAt(0).asString();
      }
    }
    return JavaValues.name(key, maxDepth);
  }

  /** Returns the mapping for what a bean holds. */
  JavaMapping ofProperties() {
    return ofProperties;
  }

  boolean isStandard() {
    return given == null;
  }

  /** Returns {@link JavaNames#of} a class. The application's own mapper has no other names. */
  Map<String, String> javaNames(Class<?> type) {
    return given != null
        ? Map.of()
        : javaNames.computeIfAbsent(
            type,
            absent -> {
              Class<?> entity =
                  Hibernate.isProxy(type) ? Objects.requireNonNull(type.getSuperclass()) : type;
              return JavaNames.of(entity, formOf(entity));
            });
  }

  @Nullable JavaMapping fallback() {
    return fallback;
  }

  /**
   * Takes one step from an object towards maps, collections and values, and reads all its beans.
   *
   * @throws IllegalArgumentException if it has no JSON form
   */
  public @Nullable Object simpler(Object object, int maxDepth) {
    return simpler(object, formOf(object.getClass()), false, maxDepth);
  }

  private static @Nullable Object simpler(Object object, Form form, boolean lazily, int maxDepth) {
    if (form.kind() == Kind.UNUSABLE) {
      throw new IllegalArgumentException(form.fault());
    }
    try {
      return switch (form.kind()) {
        case TEXT -> object.toString();
        case OPTIONAL -> content(object);
        case PROXY -> Hibernate.entity(object);
        case TREE -> form.mapper().open(object, maxDepth);
        default -> form.mapper().write(object, lazily, maxDepth);
      };
    } catch (InputInterruption | MalformedDocumentException e) {
      throw e;
    } catch (Exception e) {
      throw new IllegalArgumentException(
          "cannot convert a " + object.getClass().getName() + ": " + UnreadableObject.describe(e),
          e);
    }
  }

  static @Nullable Object content(Object optional) {
    if (optional instanceof OptionalInt number) {
      return number.isPresent() ? number.getAsInt() : null;
    } else if (optional instanceof OptionalLong number) {
      return number.isPresent() ? number.getAsLong() : null;
    } else if (optional instanceof OptionalDouble number) {
      return number.isPresent() ? number.getAsDouble() : null;
    }
    return ((Optional<?>) optional).orElse(null);
  }

  String toJson(Object object) {
    return JavaValues.from(object, Limits.defaults().maxDepth()).toJson();
  }

  Form formOf(Class<?> type) {
    Form form = forms.get(type);
    if (form == null) {
      form = classify(type);
      forms.put(type, form);
    }
    return form;
  }

  private Form classify(Class<?> type) {
    Kind kind = evidentKind(type);
    if (kind != null) {
      return Form.of(kind, ReflectiveMapper.INSTANCE);
    } else if (JavaTypes.isPending(type)) {
      return Form.pending(type);
    }
    Class<?> unregistered = NativeImage.unregistered(type);
    if (unregistered != null && (type.isRecord() || Enum.class.isAssignableFrom(type))) {
      return Form.unregistered(unregistered);
    }
    Mapper mapper = given == null ? Jackson.standardFor(type) : given.mapperFor(type);
    Form form = mapper.describe(type);
    if (unregistered != null && (form.isBean() || form.kind() == Kind.UNUSABLE)) {
      // Any other form has a serializer that needs no reflection, or refuses by itself.
      return Form.unregistered(unregistered);
    } else if (JavaTypes.isFunction(type) && isEmpty(form, type)) {
      // A lenient mapper would write {}.
      return Form.pending(type);
    } else if (form.kind() == Kind.UNUSABLE) {
      return fallback == null ? form : fallback.formOf(type);
    } else if (form.kind() == Kind.SEQUENCE) {
      return Form.of(containerKind(type), mapper);
    }
    return Enum.class.isAssignableFrom(type) ? Form.of(Kind.ENUM, mapper) : form;
  }

  private static boolean isEmpty(Form form, Class<?> type) {
    return type.isSynthetic() || (form.isBean() && form.properties().isEmpty());
  }

  /** Returns the kind of a class that no mapper need be asked about, or null. */
  private @Nullable Kind evidentKind(Class<?> type) {
    String name = type.getName();
    boolean plain = !insideBean || name.startsWith("java.");
    if (Fields.class.isAssignableFrom(type)) {
      return Kind.FIELDS;
    } else if (plain && Number.class.isAssignableFrom(type)) {
      return Kind.NUMBER;
    } else if (OPTIONALS.contains(type)) {
      return Kind.OPTIONAL;
    } else if (!name.startsWith("java.") && Hibernate.isProxy(type)) {
      return Kind.PROXY;
    } else if ((plain || name.startsWith("org.hibernate."))
        && containerKind(type) != Kind.SERIALIZED) {
      return containerKind(type);
    }
    boolean text =
        type == UUID.class
            || Jackson.TIME_TYPES.stream().anyMatch(time -> time.isAssignableFrom(type));
    return text && given == null ? Kind.TEXT : null;
  }

  private static Kind containerKind(Class<?> type) {
    if (Map.class.isAssignableFrom(type)) {
      return Kind.MAP;
    }
    return Collection.class.isAssignableFrom(type) || Object[].class.isAssignableFrom(type)
        ? Kind.SEQUENCE
        : Kind.SERIALIZED;
  }
}
