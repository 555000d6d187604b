package dev.regate.internal.language.eval;

import dev.regate.internal.language.value.RegoCollection;
import dev.regate.internal.language.value.RegoValue;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes a class that implements {@link Body}. Its constants are fields, which its constructor
 * takes as an array, so that rules that differ only in their constants can share one class.
 */
final class Assembler {
  /** Something that code can put on the stack with no jump. */
  interface Operand {
    void load();
  }

  /** A local variable that holds a reference. */
  final class Local implements Operand {
    private final int index;

    private Local(int index) {
      this.index = index;
    }

    @Override
    public void load() {
      code.visitVarInsn(Opcodes.ALOAD, index);
    }

    /** Takes the top of the stack. */
    Local store() {
      code.visitVarInsn(Opcodes.ASTORE, index);
      return this;
    }
  }

  private static final String NAME = Type.getInternalName(Body.class) + "Compiled";
  private static final Map<Map.Entry<Class<?>, String>, Method> METHODS = new ConcurrentHashMap<>();

  final Local arguments = new Local(1);
  final Local evaluation = new Local(2);
  final Local collector = new Local(3);
  final MethodVisitor code;

  private final ClassWriter writer = new ClassWriter(0);
  private final MethodVisitor constructor;
  private final List<Object> constants = new ArrayList<>();
  private int locals = 4;

  Assembler() {
    writer.visit(
        Opcodes.V17,
        Opcodes.ACC_FINAL | Opcodes.ACC_SUPER,
        NAME,
        null,
        "java/lang/Object",
        new String[] {Type.getInternalName(Body.class)});
    constructor = writer.visitMethod(0, "<init>", "([Ljava/lang/Object;)V", null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, "java/lang/Object", "<init>", "()V", false);
    code =
        writer.visitMethod(
            Opcodes.ACC_PUBLIC,
            "run",
            Type.getMethodDescriptor(method(Body.class, "run")),
            null,
            null);
  }

  Local local() {
    return new Local(locals++);
  }

  int intLocal() {
    return locals++;
  }

  /** Takes the long on top of the stack into a new local. */
  Operand storeLong() {
    int index = locals;
    locals += 2;
    code.visitVarInsn(Opcodes.LSTORE, index);
    return () -> code.visitVarInsn(Opcodes.LLOAD, index);
  }

  Operand constant(Object value) {
    return constant(value, value.getClass(), "");
  }

  /** Constants of different sorts never share a class, which keeps each call to one target. */
  Operand constant(Object value, Class<?> type, String sort) {
    String field = "c" + constants.size() + sort.replace('.', '_');
    String descriptor = Type.getDescriptor(type);
    writer.visitField(Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL, field, descriptor, null, null);
    constructor.visitVarInsn(Opcodes.ALOAD, 0);
    constructor.visitVarInsn(Opcodes.ALOAD, 1);
    constructor.visitLdcInsn(constants.size());
    constructor.visitInsn(Opcodes.AALOAD);
    constructor.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(type));
    constructor.visitFieldInsn(Opcodes.PUTFIELD, NAME, field, descriptor);
    constants.add(value);
    return () -> {
      code.visitVarInsn(Opcodes.ALOAD, 0);
      code.visitFieldInsn(Opcodes.GETFIELD, NAME, field, descriptor);
    };
  }

  Operand number(int value) {
    return () -> code.visitLdcInsn(value);
  }

  Operand staticField(Class<?> owner, String name, Class<?> type) {
    return () ->
        code.visitFieldInsn(
            Opcodes.GETSTATIC, Type.getInternalName(owner), name, Type.getDescriptor(type));
  }

  /** Returns the input or the data of the current environment. */
  Operand environmentField(String name) {
    return () -> {
      evaluation.load();
      code.visitFieldInsn(
          Opcodes.GETFIELD,
          Type.getInternalName(Evaluation.class),
          "environment",
          Type.getDescriptor(Environment.class));
      code.visitFieldInsn(
          Opcodes.GETFIELD,
          Type.getInternalName(Environment.class),
          name,
          Type.getDescriptor(RegoValue.class));
    };
  }

  Operand array(List<Operand> elements) {
    if (elements.isEmpty()) {
      return staticField(ValuePaths.class, "NONE", RegoValue[].class);
    }
    return () -> {
      code.visitLdcInsn(elements.size());
      code.visitTypeInsn(Opcodes.ANEWARRAY, Type.getInternalName(RegoValue.class));
      for (int i = 0; i < elements.size(); i++) {
        code.visitInsn(Opcodes.DUP);
        code.visitLdcInsn(i);
        elements.get(i).load();
        code.visitInsn(Opcodes.AASTORE);
      }
    };
  }

  /** Calls the only method of a name that the class declares. The receiver is the first operand. */
  void call(Class<?> owner, String name, Operand... operands) {
    Method method = method(owner, name);
    for (Operand operand : operands) {
      operand.load();
    }
    int virtual = owner.isInterface() ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
    code.visitMethodInsn(
        Modifier.isStatic(method.getModifiers()) ? Opcodes.INVOKESTATIC : virtual,
        Type.getInternalName(owner),
        name,
        Type.getMethodDescriptor(method),
        owner.isInterface());
  }

  private static Method method(Class<?> owner, String name) {
    return METHODS.computeIfAbsent(Map.entry(owner, name), absent -> find(owner, name));
  }

  private static Method find(Class<?> owner, String name) {
    List<Method> found =
        Arrays.stream(owner.getDeclaredMethods())
            .filter(method -> method.getName().equals(name) && !method.isBridge())
            .toList();
    if (found.size() != 1) {
      throw new IllegalStateException(owner + " has " + found.size() + " methods named " + name);
    }
    return found.get(0);
  }

  /** Takes the top of the stack into a new local, and jumps if it is null. */
  Local defined(Label fail) {
    Local result = local().store();
    result.load();
    code.visitJumpInsn(Opcodes.IFNULL, fail);
    return result;
  }

  /** Returns the value as a collection, and jumps if it is none. */
  Local collection(Operand value, Label fail) {
    value.load();
    code.visitTypeInsn(Opcodes.INSTANCEOF, Type.getInternalName(RegoCollection.class));
    code.visitJumpInsn(Opcodes.IFEQ, fail);
    value.load();
    code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(RegoCollection.class));
    return local().store();
  }

  void jump(Label target) {
    code.visitJumpInsn(Opcodes.GOTO, target);
  }

  /** Writes code, and a handler that starts with the exception on the stack. Both go on below. */
  void attempt(Runnable body, Class<? extends RuntimeException> caught, Runnable handler) {
    Label start = new Label();
    Label end = new Label();
    Label handling = new Label();
    Label after = new Label();
    code.visitLabel(start);
    body.run();
    code.visitLabel(end);
    // Declared last, so that handlers inside the body come first in the table.
    code.visitTryCatchBlock(start, end, handling, Type.getInternalName(caught));
    jump(after);
    code.visitLabel(handling);
    handler.run();
    code.visitLabel(after);
  }

  /** Returns the size of the code so far. */
  int size() {
    Label here = new Label();
    code.visitLabel(here);
    return here.getOffset();
  }

  Object[] constants() {
    return constants.toArray();
  }

  /** Returns the class, without its stack map frames. */
  byte[] finish() {
    constructor.visitInsn(Opcodes.RETURN);
    constructor.visitMaxs(3, 2);
    code.visitMaxs(0, locals);
    return writer.toByteArray();
  }
}
