package dev.regate.spring.autoconfigure;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.env.Environment;

/** Reads the {@code regate.*} properties, however Spring lets them be spelt, as text settings. */
final class PropertyText {
  private static final Logger LOG = LoggerFactory.getLogger(RegateAutoConfiguration.class);
  private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("regate");

  private PropertyText() {}

  static Map<String, String> read(Environment environment) {
    SettingNames names = SettingNames.load();
    Map<String, String> settings = new TreeMap<>();
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      if (source instanceof IterableConfigurationPropertySource properties) {
        // A list comes whole from the first source that has it, as elsewhere in Spring.
        read(properties, names)
            .forEach(
                (name, items) ->
                    settings.computeIfAbsent(
                        name, unused -> resolve(environment, name, String.join(",", items))));
      }
    }
    return settings;
  }

  private static Map<String, List<String>> read(
      IterableConfigurationPropertySource source, SettingNames names) {
    Map<String, List<String>> found = new LinkedHashMap<>();
    // The source's own order puts the tenth item of a list wherever it likes.
    for (ConfigurationPropertyName property :
        source.filter(ROOT::isAncestorOf).stream().sorted().toList()) {
      int end = property.getNumberOfElements();
      List<String> words =
          IntStream.range(1, end > 2 && property.isNumericIndex(end - 1) ? end - 1 : end)
              .mapToObj(i -> property.getElement(i, Form.ORIGINAL))
              .toList();
      ConfigurationProperty given = source.getConfigurationProperty(property);
      String name = names.find(words);
      if (name != null && given != null) {
        found.computeIfAbsent(name, unused -> new ArrayList<>()).add(given.getValue().toString());
      } else if (new UnboundElementsSourceFilter().apply(source)) {
        throw new SetupException(
            "There is no property "
                + property
                + (given == null ? "" : " (" + given.getOrigin() + ")")
                + ".",
            "Correct its name, or remove it.");
      } else {
        // Kubernetes, for one, makes up variables from the names of services.
        LOG.warn(
            "The environment variable or system property {} is ignored, because Regate has"
                + " no such setting. If it is meant for Regate, check its spelling",
            property);
      }
    }
    return found;
  }

  private static String resolve(Environment environment, String name, String text) {
    try {
      return environment.resolveRequiredPlaceholders(text);
    } catch (IllegalArgumentException e) {
      // Not Spring's message, which quotes the value: it may hold a secret.
      throw new SetupException(
          "regate." + name + " has a ${...} placeholder with no value.",
          "Define the property or environment variable that the placeholder"
              + " names, or give it a default, as in ${name:default}.");
    }
  }
}
