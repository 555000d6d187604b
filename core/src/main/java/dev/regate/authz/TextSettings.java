package dev.regate.authz;

/** Reads an authorizer's settings from text. */
final class TextSettings {
  private TextSettings() {}

  static void apply(Authorizer.Builder builder, String name, String value) {
    switch (name) {
      case "decision" -> builder.decision(value);
      case "dry-run" -> builder.dryRun(flag(name, value));
      case "max-body-bytes" -> builder.maxBodyBytes(size(name, value));
      case "strict-content-types" -> builder.strictContentTypes(flag(name, value));
      case "allow-encoded-slashes" -> builder.allowEncodedSlashes(flag(name, value));
      case "allow-semicolons" -> builder.allowSemicolons(flag(name, value));
      default -> throw new IllegalArgumentException("there is no setting " + name);
    }
  }

  private static boolean flag(String name, String value) {
    if (!value.equals("true") && !value.equals("false")) {
      throw new IllegalArgumentException(name + " must be true or false, but is " + value);
    }
    return value.equals("true");
  }

  private static int size(String name, String value) {
    if (!value.matches("[0-9]{1,10}") || Long.parseLong(value) > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          name + " must be from 0 to " + Integer.MAX_VALUE + ", but is " + value);
    }
    return Integer.parseInt(value);
  }
}
