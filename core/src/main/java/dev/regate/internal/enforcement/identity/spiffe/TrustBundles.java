package dev.regate.internal.enforcement.identity.spiffe;

import dev.regate.internal.enforcement.identity.trust.KeyMaterial;
import dev.regate.internal.enforcement.identity.trust.Refresher;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Each trust domain's own bundle. They are never pooled, or one could speak for another. */
final class TrustBundles {
  private final Map<String, KeyMaterial<TrustBundle>> files = new HashMap<>();

  /** The sources that have many domains, by precedence. */
  private final List<KeyMaterial<Map<String, TrustBundle>>> maps = new ArrayList<>();

  private final @Nullable KeyMaterial<Workload> workloadApi;

  /** What the Workload API tells a workload. One that it has disowned has no ID. */
  record Workload(@Nullable SpiffeId id, Map<String, TrustBundle> bundles) {}

  TrustBundles(SpiffeSettings settings, Refresher refresher) {
    List<TrustBundle> loaded = new ArrayList<>();
    settings
        .bundleFiles()
        .forEach(
            (domain, file) -> {
              KeyMaterial<TrustBundle> source =
                  refresher.file(file, text -> TrustBundle.parse(domain, text), settings.timing());
              loaded.addAll(atStart(file, domain, source.map(List::of), refresher));
              files.put(domain, source);
            });
    Path mapFile = settings.bundleMap();
    if (mapFile != null) {
      KeyMaterial<Map<String, TrustBundle>> map =
          refresher.file(mapFile, TrustBundle::parseMap, settings.timing());
      loaded.addAll(atStart(mapFile, "any domain", map.map(Map::values), refresher));
      maps.add(map);
    }
    String address = settings.workloadApi();
    if (address == null) {
      this.workloadApi = null;
    } else {
      WorkloadLibrary.require();
      this.workloadApi = WorkloadApi.open(address, settings, refresher);
      maps.add(workloadApi.map(Workload::bundles));
    }
    if (settings.jwtRules() != null
        && address == null
        && loaded.stream().allMatch(bundle -> bundle.jwtKeys().isEmpty())) {
      throw new IllegalArgumentException(
          "spiffe.jwt-audience is set, but no bundle holds a key whose \"use\" is \"jwt-svid\"");
    }
  }

  /** At the start, a file that trusts nobody is a mistake and not a withdrawal. */
  private static Collection<TrustBundle> atStart(
      Path file, String domain, KeyMaterial<Collection<TrustBundle>> source, Refresher refresher) {
    Collection<TrustBundle> bundles = source.at(refresher.clock().millis());
    if (bundles == null || bundles.stream().allMatch(TrustBundle::isEmpty)) {
      throw new IllegalArgumentException(
          file
              + ": it holds no CA certificate (in a SPIFFE bundle, with the \"use\" \"x509-svid\")"
              + " and no key whose \"use\" is \"jwt-svid\" for "
              + domain);
    }
    return bundles;
  }

  boolean isEmpty() {
    return files.isEmpty() && maps.isEmpty();
  }

  /** Returns a part of a domain's bundle: from its file, the bundle map or the Workload API. */
  <T> KeyMaterial<T> of(String domain, Function<TrustBundle, @Nullable T> part) {
    return files.getOrDefault(domain, new InMaps(domain, maps)).map(part);
  }

  /** A map that is down might hold the domain, so the next one does not stand in for it. */
  private record InMaps(String domain, List<KeyMaterial<Map<String, TrustBundle>>> maps)
      implements KeyMaterial<TrustBundle> {
    @Override
    public @Nullable TrustBundle at(long now) {
      for (KeyMaterial<Map<String, TrustBundle>> source : maps) {
        Map<String, TrustBundle> map = source.at(now);
        if (map == null || map.containsKey(domain)) {
          return map == null ? null : map.get(domain);
        }
      }
      return null;
    }

    @Override
    public boolean isDown(long now) {
      return at(now) == null && maps.stream().anyMatch(map -> map.isDown(now));
    }

    @Override
    public boolean refresh() {
      boolean loaded = true;
      for (KeyMaterial<Map<String, TrustBundle>> map : maps) {
        loaded &= map.refresh();
      }
      return loaded;
    }
  }

  @Nullable SpiffeId workloadId(long now) {
    Workload workload = workloadApi == null ? null : workloadApi.at(now);
    return workload == null ? null : workload.id();
  }
}
