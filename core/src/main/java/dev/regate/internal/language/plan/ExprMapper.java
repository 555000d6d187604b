package dev.regate.internal.language.plan;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Rebuilds an expression from its changed operands and blocks. What is common and stays the same is
 * not copied, so that the stages of a large policy share most of their memory.
 */
@SuppressWarnings("ReferenceEquality") // Comparing by value would take quadratic time.
record ExprMapper(UnaryOperator<Expr> change, UnaryOperator<Block> changeBlock)
    implements Expr.Visitor<Expr> {
  @Override
  public Expr visitConstant(Expr.Constant constant) {
    return constant;
  }

  @Override
  public Expr visitSlot(Expr.Slot slot) {
    return slot;
  }

  @Override
  public Expr visitInput(Expr.Input input) {
    return input;
  }

  @Override
  public Expr visitDocument(Expr.Document document) {
    return new Expr.Document(changed(document.path()));
  }

  @Override
  public Expr visitDocumentKeys(Expr.DocumentKeys keys) {
    return new Expr.DocumentKeys(changed(keys.path()));
  }

  @Override
  public Expr visitLookup(Expr.Lookup lookup) {
    Expr collection = change.apply(lookup.collection());
    List<Expr> path = changed(lookup.path());
    return collection == lookup.collection() && path == lookup.path()
        ? lookup
        : Expr.lookup(collection, path);
  }

  @Override
  public Expr visitMakeSequence(Expr.MakeSequence sequence) {
    return Expr.sequence(sequence.kind(), changed(sequence.elements()));
  }

  @Override
  public Expr visitMakeObject(Expr.MakeObject object) {
    return Expr.object(changed(object.keys()), changed(object.values()));
  }

  @Override
  public Expr visitCall(Expr.Call call) {
    List<Expr> arguments = changed(call.arguments());
    return arguments == call.arguments()
        ? call
        : new Expr.Call(call.location(), call.function(), arguments);
  }

  @Override
  public Expr visitComprehension(Expr.Comprehension comprehension) {
    Block block = changeBlock.apply(comprehension.block());
    return block == comprehension.block()
        ? comprehension
        : new Expr.Comprehension(comprehension.kind(), block);
  }

  @Override
  public Expr visitStored(Expr.Stored stored) {
    return new Expr.Stored(changed(stored.path()));
  }

  @Override
  public Expr visitRules(Expr.Rules rules) {
    return new Expr.Rules(rules.node(), changed(rules.path()));
  }

  @Override
  public Expr visitMember(Expr.Member member) {
    return new Expr.Member(member.node(), change.apply(member.element()), member.mayStop());
  }

  @Override
  public Expr visitKept(Expr.Kept kept) {
    Expr key = kept.key() == null ? null : change.apply(kept.key());
    return new Expr.Kept(change.apply(kept.value()), kept.reads(), key);
  }

  @Override
  public Expr visitOnce(Expr.Once once) {
    return new Expr.Once(once.slot(), change.apply(once.value()));
  }

  @Override
  public Expr visitHolders(Expr.Holders holders) {
    return new Expr.Holders(
        change.apply(holders.parent()),
        holders.within(),
        holders.ofElement(),
        change.apply(holders.key()));
  }

  private List<Expr> changed(List<Expr> exprs) {
    return Plans.map(exprs, change);
  }
}
