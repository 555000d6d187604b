package dev.regate.spring.internal.jpa;

import dev.regate.spring.data.RegateUnfiltered;
import jakarta.persistence.EntityManagerFactory;
import java.lang.reflect.AnnotatedElement;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.metamodel.MappingMetamodel;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityMappingType;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.NonAggregatedIdentifierMapping;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/**
 * Finds the associations through which a loaded entity would give out hidden rows.
 *
 * <p>They cannot be filtered. Hibernate writes back, cascades over and caches what it has loaded,
 * so an association without its hidden rows would lose them. Nor can each load be checked, because
 * an entity in the persistence context is handed out without one.
 */
final class AssociationCheck {
  private final FilteredEntities filtered;
  private final PathTargets targets;
  private final Set<String> unmarked = new TreeSet<>();

  private AssociationCheck(FilteredEntities filtered, PathTargets targets) {
    this.targets = targets;
    this.filtered = filtered;
  }

  /** Throws {@link IllegalStateException}, naming each one that is not marked. */
  static void run(EntityManagerFactory factory, FilteredEntities filtered) {
    MappingMetamodel model = factory.unwrap(SessionFactoryImplementor.class).getMappingMetamodel();
    AssociationCheck check = new AssociationCheck(filtered, new PathTargets(model));
    model.forEachEntityDescriptor(check::entity);
    if (!check.unmarked.isEmpty()) {
      throw new IllegalStateException(
          "These associations would give out rows that @RegateRowFilter hides: "
              + String.join(", ", check.unmarked)
              + ". Mark an association @RegateUnfiltered if everyone who may see"
              + " the entity may also see the rows that it refers to."
              + " Otherwise map only the ID, or drop the collection, and read those rows through"
              + " their repository.");
    }
  }

  private void entity(EntityMappingType entity) {
    Class<?> type = entity.getMappedJavaType().getJavaTypeClass();
    // Envers maps its history without classes, and only methods that need a mark can read it.
    if (type == Map.class) {
      return;
    }
    String name = type.getSimpleName();
    entity.visitDeclaredAttributeMappings(attribute -> attribute(type, name, attribute));
    if (entity.getSuperMappingType() != null) {
      return;
    }
    ModelPart id = entity.getIdentifierMapping();
    if (id instanceof NonAggregatedIdentifierMapping columns) {
      attributes(type, name, columns);
    } else if (id instanceof AttributeMapping attribute) {
      attribute(type, name, attribute);
    }
  }

  private void attributes(Class<?> owner, String path, EmbeddableValuedModelPart embedded) {
    embedded
        .getEmbeddableTypeDescriptor()
        .forEachAttributeMapping(attribute -> attribute(owner, path, attribute));
  }

  private void attribute(Class<?> owner, String path, AttributeMapping attribute) {
    String name = attribute.getAttributeName();
    if (!isMarked(owner, name)) {
      value(path + "." + name, attribute);
    }
  }

  private void value(String path, @Nullable ModelPart part) {
    if (part instanceof PluralAttributeMapping collection) {
      value(path, collection.getElementDescriptor());
      value(path, collection.getIndexDescriptor());
    } else if (part instanceof EmbeddableValuedModelPart embedded) {
      attributes(embedded.getJavaType().getJavaTypeClass(), path, embedded);
    } else if (targets.entitiesOf(part).anyMatch(filtered::fitIn)) {
      unmarked.add(path);
    }
  }

  private static boolean isMarked(Class<?> owner, String attribute) {
    return Stream.<@Nullable AnnotatedElement>of(
            ReflectionUtils.findField(owner, attribute),
            ReflectionUtils.findMethod(owner, "get" + StringUtils.capitalize(attribute)))
        .filter(Objects::nonNull)
        .anyMatch(member -> AnnotatedElementUtils.isAnnotated(member, RegateUnfiltered.class));
  }
}
