package dev.regate.internal.operations.service;

import dev.regate.internal.language.builtin.address.Url;
import dev.regate.internal.language.builtin.network.AwsSigner;
import dev.regate.internal.operations.config.Section;
import dev.regate.internal.operations.service.Expiring.Lease;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Signs requests as {@code s3_signing} asks, with the first of its sources that has a key. */
final class AwsSignatures implements ServiceCredentials {
  private static final Duration RENEWED_AHEAD = Duration.ofMinutes(5);

  private record Source(String name, String region, AwsKeySource keys) {}

  private record RegionalKey(AwsSigner.Key key, String region) {}

  private final String service;
  private final CredentialContext context;
  private final List<Source> sources = new ArrayList<>();
  private final Expiring<RegionalKey> current;

  AwsSignatures(Section signing, CredentialContext context) {
    this.service = signing.text("service", "s3");
    this.context = context;
    this.current = new Expiring<>(context.clock(), RENEWED_AHEAD);
    if (!signing.text("signature_version", "4").equals("4")) {
      throw new IllegalArgumentException(
          signing.name("signature_version") + " is supported only as 4");
    }
    addSource(signing, "environment_credentials", section -> region -> fromEnvironment());
    addSource(signing, "web_identity_credentials", section -> new AwsWebIdentity(section, context));
    addSource(signing, "profile_credentials", section -> new AwsProfile(section, context));
    addSource(signing, "metadata_credentials", section -> new AwsMetadata(section, context));
    if (sources.isEmpty()) {
      // An unsupported source is the better thing to name.
      signing.finish();
      throw new IllegalArgumentException(
          signing.name("environment_credentials")
              + " or another source of keys must be set. An empty object, {}, is enough");
    }
  }

  private void addSource(Section signing, String name, Function<Section, AwsKeySource> reader) {
    Section section = signing.section(name);
    if (section.isPresent()) {
      section.warnIgnored("aws_default_region");
      String region = section.text("aws_region", "");
      sources.add(
          new Source(
              name,
              region.isEmpty() ? context.variable("AWS_REGION") : region,
              reader.apply(section)));
    }
  }

  private Lease<AwsSigner.Key> fromEnvironment() throws IOException {
    return new Lease<>(
        new AwsSigner.Key(
            context.requiredVariable("AWS_ACCESS_KEY_ID"),
            context.requiredVariable("AWS_SECRET_ACCESS_KEY"),
            context.variable("AWS_SESSION_TOKEN", "AWS_SECURITY_TOKEN")),
        AwsKeySource.AT_ONCE);
  }

  private Lease<RegionalKey> firstKey() throws IOException {
    StringJoiner failures = new StringJoiner("; ", "cannot get an AWS key from ", "");
    for (Source source : sources) {
      try {
        if (!source.region.matches("[\\w-]+")) {
          throw new IOException("neither aws_region nor AWS_REGION names a region");
        }
        Lease<AwsSigner.Key> lease = source.keys.fetch(source.region);
        return new Lease<>(new RegionalKey(lease.credential(), source.region), lease.end());
      } catch (IOException e) {
        if (Thread.currentThread().isInterrupted()) {
          throw e;
        }
        failures.add(source.name + ": " + e.getMessage());
      }
    }
    throw new IOException(failures.toString());
  }

  @Override
  public void addTo(ServiceRequest request) throws IOException {
    RegionalKey key = current.get(this::firstKey);
    Map<String, String> signed = ServiceRequest.newHeaders();
    request
        .headers()
        .forEach((name, value) -> signed.put(name, value.strip().replaceAll(" +", " ")));
    Map<String, String> added =
        new AwsSigner(key.key, service, key.region, context.clock().instant())
            .sign(
                target(request),
                signed,
                AwsSigner.sha256(Objects.requireNonNullElse(request.body(), new byte[0])));
    request.headers().putAll(added);
    // Java's clients send it, and refuse to be given it.
    request.headers().remove("host");
  }

  /** Gives the URL in the canonical form that AWS computes from what it receives. */
  private AwsSigner.Target target(ServiceRequest request) {
    URI url = URI.create(request.to().url().toASCIIString());
    String usualPort = request.to().isSecure() ? ":(443)?$" : ":(80)?$";
    String path = url.getRawPath().isEmpty() ? "/" : url.getRawPath();
    return new AwsSigner.Target(
        request.method(),
        url.getRawAuthority().replaceFirst(usualPort, ""),
        // Every other service escapes the escapes.
        Url.escape(service.equals("s3") ? Url.unescape(path) : path, "/"),
        canonicalQuery(Objects.requireNonNullElse(url.getRawQuery(), "")));
  }

  private static String canonicalQuery(String query) {
    return Stream.of(query.split("&"))
        .filter(parameter -> !parameter.isEmpty())
        .map(parameter -> (parameter.contains("=") ? parameter : parameter + "=").split("=", 2))
        .map(pair -> Map.entry(canonical(pair[0]), canonical(pair[1])))
        .sorted(
            Comparator.comparing(Map.Entry<String, String>::getKey)
                .thenComparing(Map.Entry::getValue))
        .map(pair -> pair.getKey() + "=" + pair.getValue())
        .collect(Collectors.joining("&"));
  }

  private static String canonical(String part) {
    return Url.escape(Url.unescape(part.replace('+', ' ')), "");
  }

  /** The key may have been revoked. */
  @Override
  public boolean refused(ServiceRequest request, ServiceResponse answer) {
    current.forget();
    return false;
  }

  @Override
  public void close() {
    sources.forEach(source -> source.keys.close());
  }
}
