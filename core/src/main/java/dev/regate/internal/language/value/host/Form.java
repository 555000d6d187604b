package dev.regate.internal.language.value.host;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * How the objects of one class are read.
 *
 * @param properties those of a bean, by name
 * @param fault says why an unusable class is so
 */
record Form(Kind kind, Mapper mapper, Map<String, Property> properties, String fault) {
  enum Kind {
    NUMBER,
    /** Its JSON is the string that {@code toString} gives. */
    TEXT,
    ENUM,
    OPTIONAL,
    MAP,
    /** A collection, or an array of objects. */
    SEQUENCE,
    /** Its JSON is an object of its properties and nothing else. */
    BEAN,
    /** A bean with more to its JSON, such as a type's name or unwrapped properties. */
    DECORATED_BEAN,
    PROXY,
    /** A node of a Jackson tree. */
    TREE,
    /** Only its serializer knows its JSON. */
    SERIALIZED,
    /** A {@link Fields}. */
    FIELDS,
    UNUSABLE
  }

  static Form of(Kind kind, Mapper mapper) {
    return new Form(kind, mapper, Map.of(), "");
  }

  static Form ofBean(boolean decorated, Mapper mapper, Collection<? extends Property> properties) {
    Map<String, Property> byName = new LinkedHashMap<>();
    // Interned as a policy's keys are, so that a lookup compares no text.
    properties.forEach(property -> byName.put(property.getName().intern(), property));
    return new Form(
        decorated ? Kind.DECORATED_BEAN : Kind.BEAN,
        mapper,
        Collections.unmodifiableMap(byName),
        "");
  }

  static Form unusable(Mapper mapper, String fault) {
    return new Form(Kind.UNUSABLE, mapper, Map.of(), fault);
  }

  static Form pending(Class<?> type) {
    return unusable(ReflectiveMapper.INSTANCE, "a " + type.getName() + " has no value yet");
  }

  static Form withoutJson(Mapper mapper, Class<?> type) {
    return unusable(mapper, "a " + type.getName() + " has no JSON form");
  }

  /** It would seem to lack some properties, and a rule that denies by one of them would miss. */
  static Form unregistered(Class<?> type) {
    return unusable(
        ReflectiveMapper.INSTANCE,
        "this native image has no reflection data for "
            + type.getName()
            + ": register all its constructors, fields and methods");
  }

  boolean isBean() {
    return kind == Kind.BEAN || kind == Kind.DECORATED_BEAN;
  }
}
