package dev.regate.internal.language.builtin.registry;

import dev.regate.internal.language.builtin.Builtin;
import dev.regate.internal.language.builtin.collection.Aggregates;
import dev.regate.internal.language.builtin.collection.Arithmetic;
import dev.regate.internal.language.builtin.collection.Bits;
import dev.regate.internal.language.builtin.collection.Comparisons;
import dev.regate.internal.language.builtin.collection.Graphs;
import dev.regate.internal.language.builtin.collection.JsonPatch;
import dev.regate.internal.language.builtin.collection.JsonSelection;
import dev.regate.internal.language.builtin.collection.ObjectFunctions;
import dev.regate.internal.language.builtin.collection.RandomValues;
import dev.regate.internal.language.builtin.collection.Sequences;
import dev.regate.internal.language.builtin.collection.TypeFunctions;
import dev.regate.internal.language.builtin.collection.Units;
import dev.regate.internal.language.builtin.crypto.JwtSigning;
import dev.regate.internal.language.builtin.crypto.Jwts;
import dev.regate.internal.language.builtin.crypto.X509Builtins;
import dev.regate.internal.language.builtin.format.Cidrs;
import dev.regate.internal.language.builtin.format.Digests;
import dev.regate.internal.language.builtin.format.Encodings;
import dev.regate.internal.language.builtin.format.IndentedJson;
import dev.regate.internal.language.builtin.format.SemanticVersions;
import dev.regate.internal.language.builtin.format.Times;
import dev.regate.internal.language.builtin.format.Uris;
import dev.regate.internal.language.builtin.format.UrlQueries;
import dev.regate.internal.language.builtin.format.Uuids;
import dev.regate.internal.language.builtin.graphql.GraphQlBuiltins;
import dev.regate.internal.language.builtin.network.AwsSigning;
import dev.regate.internal.language.builtin.rego.RegoBuiltins;
import dev.regate.internal.language.builtin.schema.SchemaBuiltins;
import dev.regate.internal.language.builtin.text.GlobIntersection;
import dev.regate.internal.language.builtin.text.Globs;
import dev.regate.internal.language.builtin.text.Regexes;
import dev.regate.internal.language.builtin.text.Sprintf;
import dev.regate.internal.language.builtin.text.StringFunctions;
import dev.regate.internal.language.builtin.text.Substrings;
import dev.regate.internal.language.builtin.text.Templates;
import dev.regate.internal.language.value.RegoObject;
import java.util.ArrayList;
import java.util.List;
import java.util.StringTokenizer;

/**
 * The standard built-ins that need no setting of an engine. Their names are listed here so that a
 * family's classes and libraries are loaded only when a policy calls one of them.
 */
enum Family {
  AGGREGATES("count sum product max min sort all any"),
  ARITHMETIC("plus minus mul div rem abs round ceil floor numbers.range numbers.range_step"),
  AWS_SIGNING("providers.aws.sign_req"),
  BITS("bits.and bits.or bits.xor bits.lsh bits.rsh bits.negate"),
  CIDRS(
      """
      net.cidr_contains net.cidr_overlap net.cidr_intersects net.cidr_contains_matches
      net.cidr_is_valid net.cidr_expand net.cidr_merge
      """),
  COMPARISONS("equal neq lt lte gt gte internal.member_2 internal.member_3"),
  DIGESTS(
      """
      crypto.md5 crypto.sha1 crypto.sha256 crypto.hmac.md5 crypto.hmac.sha1 crypto.hmac.sha256
      crypto.hmac.sha512 crypto.hmac.equal
      """),
  ENCODINGS(
      """
      base64.encode base64url.encode base64url.encode_no_pad hex.encode base64.decode
      base64url.decode hex.decode base64.is_valid json.marshal json.unmarshal yaml.marshal
      json.is_valid
      """),
  GLOBS("glob.match glob.quote_meta"),
  GLOB_INTERSECTION("regex.globs_match"),
  GRAPHQL(
      """
      graphql.parse_query graphql.parse_schema graphql.schema_is_valid graphql.parse
      graphql.parse_and_verify graphql.is_valid
      """),
  GRAPHS("graph.reachable graph.reachable_paths"),
  INDENTED_JSON("json.marshal_with_options"),
  INTERPOLATION("internal.template_string print internal.print trace internal.test_case"),
  JSON_PATCH("json.patch"),
  JSON_SCHEMA("json.match_schema json.verify_schema"),
  JSON_SELECTION("json.filter json.remove"),
  JWTS(
      """
      io.jwt.decode io.jwt.decode_verify io.jwt.verify_hs256 io.jwt.verify_hs384
      io.jwt.verify_hs512 io.jwt.verify_rs256 io.jwt.verify_rs384 io.jwt.verify_rs512
      io.jwt.verify_ps256 io.jwt.verify_ps384 io.jwt.verify_ps512 io.jwt.verify_es256
      io.jwt.verify_es384 io.jwt.verify_es512 io.jwt.verify_eddsa
      """),
  JWT_SIGNING("io.jwt.encode_sign io.jwt.encode_sign_raw"),
  OBJECT_FUNCTIONS(
      """
      object.get object.keys object.filter object.remove object.union object.union_n
      object.subset walk
      """),
  RANDOM_VALUES("rand.intn uuid.rfc4122"),
  REGEXES(
      """
      regex.match regex.template_match re_match regex.is_valid regex.split regex.find_n
      regex.find_all_string_submatch_n regex.replace
      """),
  REGO("rego.parse_module rego.metadata.rule rego.metadata.chain"),
  RUNTIME("opa.runtime"),
  SEMANTIC_VERSIONS("semver.is_valid semver.compare"),
  SEQUENCES(
      "array.concat array.flatten array.reverse array.slice and or intersection union set_diff"),
  SPRINTF("sprintf"),
  STRING_FUNCTIONS(
      """
      startswith endswith strings.any_prefix_match strings.any_suffix_match lower upper trim
      trim_left trim_right trim_prefix trim_suffix trim_space strings.reverse concat substring
      format_int
      """),
  SUBSTRINGS(
      "contains split strings.split_n strings.count replace strings.replace_n indexof indexof_n"),
  TEMPLATES("strings.render_template"),
  TIMES(
      """
      time.now_ns time.date time.clock time.weekday time.add_date time.format time.parse_ns
      time.diff time.parse_rfc3339_ns time.parse_duration_ns
      """),
  TYPE_FUNCTIONS(
      """
      type_name to_number is_null cast_null is_boolean cast_boolean is_number is_string
      cast_string is_array cast_array is_object cast_object is_set cast_set
      """),
  UNITS("units.parse units.parse_bytes"),
  URIS("uri.parse uri.is_valid"),
  URL_QUERIES("urlquery.encode urlquery.decode urlquery.encode_object urlquery.decode_object"),
  UUIDS("uuid.parse"),
  X509(
      """
      crypto.x509.parse_certificates crypto.x509.parse_and_verify_certificates
      crypto.x509.parse_and_verify_certificates_with_options
      crypto.x509.parse_certificate_request crypto.x509.parse_keypair
      crypto.x509.parse_rsa_private_key crypto.parse_private_keys
      """);

  private final String names;

  Family(String names) {
    this.names = names;
  }

  List<String> names() {
    List<String> each = new ArrayList<>();
    for (var words = new StringTokenizer(names); words.hasMoreTokens(); ) {
      each.add(words.nextToken());
    }
    return each;
  }

  /**
   * Makes the built-in of one of the names. A family that few policies use makes its others too,
   * while a common one spares a fresh JVM their lambdas.
   */
  List<Builtin> load(String name) {
    return switch (this) {
      case AGGREGATES -> List.of(Aggregates.named(name));
      case ARITHMETIC -> List.of(Arithmetic.named(name));
      case AWS_SIGNING -> List.of(AwsSigning.builtin());
      case BITS -> Bits.all();
      case CIDRS -> Cidrs.all();
      case COMPARISONS -> List.of(Comparisons.named(name));
      case DIGESTS -> Digests.all();
      case ENCODINGS -> Encodings.all();
      case GLOBS -> Globs.all();
      case GLOB_INTERSECTION -> GlobIntersection.all();
      case GRAPHQL -> OptionalLibrary.GRAPHQL.behind(GraphQlBuiltins.all());
      case GRAPHS -> Graphs.all();
      case INDENTED_JSON -> IndentedJson.all();
      case INTERPOLATION -> Interpolation.all();
      case JSON_PATCH -> JsonPatch.all();
      case JSON_SCHEMA -> OptionalLibrary.JSON_SCHEMA.behind(SchemaBuiltins.all());
      case JSON_SELECTION -> JsonSelection.all();
      case JWTS -> Jwts.all();
      case JWT_SIGNING -> JwtSigning.all();
      case OBJECT_FUNCTIONS -> List.of(ObjectFunctions.named(name));
      case RANDOM_VALUES -> RandomValues.all();
      case REGEXES -> Regexes.all();
      case REGO -> RegoBuiltins.all();
      // A policy learns nothing of the process that it runs in.
      case RUNTIME ->
          List.of(Builtin.general("opa.runtime", 0, (context, none) -> RegoObject.empty()));
      case SEMANTIC_VERSIONS -> SemanticVersions.all();
      case SEQUENCES -> Sequences.all();
      case SPRINTF -> Sprintf.all();
      case STRING_FUNCTIONS -> List.of(StringFunctions.named(name));
      case SUBSTRINGS -> List.of(Substrings.named(name));
      case TEMPLATES -> Templates.all();
      case TIMES -> Times.all();
      case TYPE_FUNCTIONS -> TypeFunctions.all();
      case UNITS -> Units.all();
      case URIS -> Uris.all();
      case URL_QUERIES -> UrlQueries.all();
      case UUIDS -> Uuids.all();
      case X509 -> X509Builtins.all();
    };
  }
}
