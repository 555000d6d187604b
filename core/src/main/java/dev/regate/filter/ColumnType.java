package dev.regate.filter;

/** What a column of a row filter holds. Later releases may add types. */
public enum ColumnType {
  /** Strings. */
  TEXT,
  /** Numbers. */
  NUMBER,
  /** Booleans. */
  BOOLEAN,
  /** UUIDs, which a policy sees as {@link java.util.UUID#toString} writes them. */
  UUID,
  /** Dates, which a policy sees as {@link java.time.LocalDate#toString} writes them. */
  DATE,
  /** Instants, which a policy sees as {@link java.time.Instant#toString} writes them. */
  INSTANT,
  /** A to-many relation, or one of the relation's rows. Its value is never null. */
  RELATION,
  /** Anything else, such as a to-one association. It can only be tested for null. */
  OTHER
}
