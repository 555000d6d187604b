package dev.regate.spring.internal.provider;

import dev.regate.DataProvider;
import dev.regate.Shape;
import dev.regate.spring.RegateData;
import dev.regate.spring.internal.Classpath;
import dev.regate.spring.internal.method.Pending;
import dev.regate.spring.internal.shape.TypeShapes;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.aop.support.AopUtils;
import org.springframework.boot.convert.ApplicationConversionService;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.context.ApplicationContext;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.convert.ConversionFailedException;
import org.springframework.core.convert.ConversionService;
import org.springframework.util.ReflectionUtils;

/** A method that has {@link RegateData}, of a bean that need not exist yet. */
public record DataMethod(String bean, Class<?> type, Method method, RegateData annotation) {
  private static final ConversionService KEYS = ApplicationConversionService.getSharedInstance();
  private static final boolean REACTOR = Classpath.has("reactor.core.publisher.Mono");

  public static List<DataMethod> of(String bean, Class<?> type) {
    MethodIntrospector.MetadataLookup<RegateData> lookup =
        method -> AnnotatedElementUtils.findMergedAnnotation(method, RegateData.class);
    return MethodIntrospector.selectMethods(type, lookup).entrySet().stream()
        .map(found -> new DataMethod(bean, type, found.getKey(), found.getValue()))
        .toList();
  }

  public String name() {
    return annotation.value();
  }

  /** Throws {@link IllegalArgumentException} if the method or its annotation will not do. */
  public DataProvider toProvider(ApplicationContext context) {
    if (method.getParameterCount() != 1 || method.getReturnType() == void.class) {
      throw new IllegalArgumentException(
          "it must take one key as its only parameter, and must not return void");
    } else if (Modifier.isPrivate(method.getModifiers())) {
      throw new IllegalArgumentException("it must not be private");
    } else if (isUnawaited(method.getReturnType())) {
      throw new IllegalArgumentException(
          "a "
              + method.getReturnType().getName()
              + " has no value yet, so return the value, a CompletionStage, a Mono or a Flux");
    }
    Class<?> keyType = ResolvableType.forMethodParameter(method, 0, type).toClass();
    if (!KEYS.canConvert(String.class, keyType)) {
      throw new IllegalArgumentException(
          "the key is a String, which cannot be converted to the parameter's type "
              + keyType.getName());
    }
    DataProvider provider = DataProvider.of(name(), key -> call(context, convert(key, keyType)));
    Function<String, Duration> duration =
        text ->
            DurationStyle.detectAndParse(
                context.getEnvironment().resolveRequiredPlaceholders(text));
    if (!annotation.timeLimit().isEmpty()) {
      provider = provider.withTimeLimit(duration.apply(annotation.timeLimit()));
    }
    if (!annotation.cacheFor().isEmpty()) {
      provider = provider.withCache(annotation.cacheKeys(), duration.apply(annotation.cacheFor()));
    }
    return Classpath.has("org.springframework.orm.jpa.EntityManagerHolder")
            && Classpath.has("jakarta.persistence.EntityManager")
        ? provider.withSession(new JpaSessions(context))
        : provider;
  }

  /** Returns the shape of what the method gives, once the engine has waited for it. */
  public Shape shapeOfAnswer(TypeShapes types) {
    ResolvableType answer = ResolvableType.forMethodReturnType(method, type);
    Class<?> raw = answer.toClass();
    if (REACTOR && Publisher.class.isAssignableFrom(raw)) {
      Shape value = types.of(answer.as(Publisher.class).getGeneric(0));
      return ReactiveAnswers.shapeOfAnswer(raw, value);
    } else if (CompletionStage.class.isAssignableFrom(raw)) {
      return types.of(answer.as(CompletionStage.class).getGeneric(0));
    }
    return types.of(raw == Future.class ? answer.getGeneric(0) : answer);
  }

  /** A plain {@code Future} may turn out to be a {@code CompletionStage}. */
  private static boolean isUnawaited(Class<?> type) {
    return (Pending.is(type) || type == Supplier.class)
        && type != Future.class
        && !CompletionStage.class.isAssignableFrom(type)
        && !(REACTOR && Publisher.class.isAssignableFrom(type));
  }

  /** As for a path variable, so that the policy and the handler take a key for the same row. */
  private static @Nullable Object convert(String key, Class<?> keyType) {
    try {
      return KEYS.convert(key, keyType);
    } catch (ConversionFailedException noSuchKey) {
      return null;
    }
  }

  /** The bean is found only now, so that it may itself depend on the engine. */
  private @Nullable Object call(ApplicationContext context, @Nullable Object key) {
    if (key == null) {
      return null;
    }
    Object target = context.getBean(bean);
    Method invocable = AopUtils.selectInvocableMethod(method, target.getClass());
    ReflectionUtils.makeAccessible(invocable);
    return ProviderScope.call(
        context,
        () -> {
          Object answer = ReflectionUtils.invokeMethod(invocable, target, key);
          // A publisher does its work when it is subscribed to, so that is in the scope too.
          return REACTOR ? ReactiveAnswers.asFuture(answer) : answer;
        });
  }

  @Override
  public String toString() {
    return type.getName() + "." + method.getName();
  }
}
