package dev.regate.internal.language.eval;

import dev.regate.internal.language.plan.Instruction;
import dev.regate.internal.language.plan.Overrides;
import dev.regate.internal.language.plan.PlanWalk;
import dev.regate.internal.language.plan.Procedure;
import dev.regate.internal.language.value.RegoValue;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.slf4j.LoggerFactory;

/** Compiles procedures to hidden classes, which the JVM unloads with their snapshot. */
final class BodyCompiler {
  /** HotSpot leaves a longer method to its interpreter, which is slower than a tree of nodes. */
  private static final int LONGEST_METHOD = 8000;

  private static final String VALUE = RegoValue.class.getName().replace('.', '/');
  private static final String VALUE_PACKAGE = VALUE.substring(0, VALUE.lastIndexOf('/'));

  private final LinkTargets targets;
  private final Overrides overrides;
  private final Map<ByteBuffer, Constructor<?>> classes = new ConcurrentHashMap<>();

  BodyCompiler(LinkTargets targets, Overrides overrides) {
    this.targets = targets;
    this.overrides = overrides;
  }

  /** Returns null for a procedure that is better left as a tree. */
  @Nullable Body compile(Procedure procedure) {

    Assembler asm = new Assembler();
    new InstructionWriter(asm, targets, overrides).procedure(procedure);
    if (asm.size() >= LONGEST_METHOD) {
      return null;
    }
    try {
      Body body =
          (Body)
              classes
                  .computeIfAbsent(ByteBuffer.wrap(asm.finish()), BodyCompiler::define)
                  .newInstance((Object) asm.constants());
      return hasWith(procedure) ? restoringEnvironment(body) : body;
    } catch (ReflectiveOperationException | UnsupportedOperationException | LinkageError e) {
      // Some runtimes define no classes. Any other cause is a bug, which must not fail a decision.
      assert e instanceof UnsupportedOperationException : e.getCause() == null ? e : e.getCause();
      LoggerFactory.getLogger(BodyCompiler.class)
          .warn("The rule at {} stays uncompiled", procedure.block().location(), e);
      return null;
    }
  }

  private static boolean hasWith(Procedure procedure) {
    List<Instruction> all = new ArrayList<>();
    new PlanWalk(expr -> {}, all::add).over(procedure.block());
    return all.stream().anyMatch(Instruction.With.class::isInstance);
  }

  /** An error may end a body inside a {@code with}, and its caller may go on. */
  private static Body restoringEnvironment(Body body) {
    return (arguments, evaluation, collector) -> {
      Environment before = evaluation.environment;
      try {
        return body.run(arguments, evaluation, collector);
      } finally {
        evaluation.environment = before;
      }
    };
  }

  private static Constructor<?> define(ByteBuffer withoutFrames) {
    ClassWriter writer =
        new ClassWriter(ClassWriter.COMPUTE_FRAMES) {
          @Override
          protected String getCommonSuperClass(String left, String right) {
            return left.startsWith(VALUE_PACKAGE) && right.startsWith(VALUE_PACKAGE)
                ? VALUE
                : "java/lang/Object";
          }
        };
    byte[] bytes = new byte[withoutFrames.remaining()];
    withoutFrames.duplicate().get(bytes);
    new ClassReader(bytes).accept(writer, 0);
    try {
      return MethodHandles.lookup()
          .defineHiddenClass(writer.toByteArray(), true)
          .lookupClass()
          .getDeclaredConstructors()[0];
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot define a class", e);
    }
  }
}
