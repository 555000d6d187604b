package dev.regate.internal.language.plan;

import dev.regate.Value;
import dev.regate.internal.language.check.DocumentNode;
import dev.regate.internal.language.check.Terms;
import dev.regate.internal.language.problem.Location;
import dev.regate.internal.language.value.RegoArray;
import dev.regate.internal.language.value.RegoSet;
import dev.regate.internal.language.value.RegoValue;
import dev.regate.internal.language.value.Shape;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes at most one value, from slots that are already set. */
public sealed interface Expr {
  <R> R accept(Visitor<R> visitor);

  /** Has no default methods, so that a new node does not compile until every pass handles it. */
  interface Visitor<R> {
    R visitConstant(Constant constant);

    R visitSlot(Slot slot);

    R visitInput(Input input);

    R visitDocument(Document document);

    R visitDocumentKeys(DocumentKeys keys);

    R visitLookup(Lookup lookup);

    R visitMakeSequence(MakeSequence sequence);

    R visitMakeObject(MakeObject object);

    R visitCall(Call call);

    R visitComprehension(Comprehension comprehension);

    R visitStored(Stored stored);

    R visitRules(Rules rules);

    R visitMember(Member member);

    R visitKept(Kept kept);

    R visitOnce(Once once);

    R visitHolders(Holders holders);
  }

  record Constant(RegoValue value) implements Expr {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Constant that && value.equals(that.value);
    }

    @Override
    public int hashCode() {
      return value.hashCode();
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitConstant(this);
    }
  }

  record Slot(int index) implements Expr {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Slot that && index == that.index;
    }

    @Override
    public int hashCode() {
      return index;
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitSlot(this);
    }
  }

  record Input() implements Expr {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Input;
    }

    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitInput(this);
    }
  }

  /** The document at a path under {@code data}, base and virtual merged. */
  record Document(List<Expr> path) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitDocument(this);
    }
  }

  /**
   * A collection with the keys that a {@link Document} may have, found without running its rules.
   */
  record DocumentKeys(List<Expr> path) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitDocumentKeys(this);
    }
  }

  record Lookup(Expr collection, List<Expr> path) implements Expr {
    // By hand, since a record's own are slow to link, and every load uses these.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Lookup that
          && collection.equals(that.collection)
          && path.equals(that.path);
    }

    @Override
    public int hashCode() {
      return 31 * collection.hashCode() + path.hashCode();
    }

    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitLookup(this);
    }
  }

  /** An array or a set. */
  record MakeSequence(Value.Kind kind, List<Expr> elements) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitMakeSequence(this);
    }
  }

  record MakeObject(List<Expr> keys, List<Expr> values) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitMakeObject(this);
    }
  }

  /** The function is {@code [data, a, f]}, or a built-in's whole name. */
  record Call(Location location, List<String> function, List<Expr> arguments) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitCall(this);
    }
  }

  record Comprehension(Value.Kind kind, Block block) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitComprehension(this);
    }
  }

  /** Base data at a path where no rule is. */
  record Stored(List<Expr> path) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitStored(this);
    }
  }

  /** What the rules at a node give, at a path below it. No {@code with} can replace them. */
  record Rules(DocumentNode node, List<Expr> path) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitRules(this);
    }
  }

  /**
   * Whether the rules of a set give an element, found without building the set.
   *
   * @param mayStop whether the solutions after the first match may be skipped
   */
  record Member(DocumentNode node, Expr element, boolean mayStop) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitMember(this);
    }
  }

  /**
   * A value that depends on these parts of the base data alone, and is kept while they last.
   *
   * @param key a slot that the value depends on as well, so that one is kept for each of its values
   */
  record Kept(Expr value, Reads reads, @Nullable Expr key) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitKept(this);
    }
  }

  /** A value that does not change while its procedure runs, kept in a slot from its first use. */
  record Once(int slot, Expr value) implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitOnce(this);
    }
  }

  /**
   * A set with at least those keys of an object under which a scan would find an element. It is
   * undefined if no index can tell.
   *
   * @param within the path from an entry's value to the collection that is scanned
   * @param ofElement gives what the scan compares with the key
   */
  record Holders(Expr parent, List<RegoValue> within, Projection ofElement, Expr key)
      implements Expr {
    @Override
    public <R> R accept(Visitor<R> visitor) {
      return visitor.visitHolders(this);
    }
  }

  static Expr lookup(Expr collection, List<Expr> path) {
    if (path.isEmpty()) {
      return collection;
    }
    return collection instanceof Lookup inner
        ? new Lookup(inner.collection(), Terms.concat(inner.path(), path))
        : new Lookup(collection, path);
  }

  /** Returns an array or set literal, as a constant if its elements are. */
  static Expr sequence(Value.Kind kind, List<Expr> elements) {
    List<RegoValue> values = Plans.constants(elements);
    if (values == null) {
      return new MakeSequence(kind, elements);
    }
    return new Constant(kind == Value.Kind.SET ? RegoSet.copyOf(values) : RegoArray.copyOf(values));
  }

  /** Returns an object literal, as a constant if its parts are. */
  static Expr object(List<Expr> keys, List<Expr> values) {
    List<RegoValue> knownKeys = Plans.constants(keys);
    List<RegoValue> knownValues = Plans.constants(values);
    return knownKeys == null || knownValues == null
        ? new MakeObject(keys, values)
        : new Constant(Shape.of(knownKeys).object(knownValues.toArray(new RegoValue[0])));
  }
}
