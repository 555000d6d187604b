package dev.regate.spring.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.asm.AnnotationVisitor;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.asm.Type;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;

/** Tells which classes on the class path extend a type or have an annotation, from their files. */
public final class ClassIndex {
  /** Libraries that do not build on Regate, and make up most of a class path. */
  private static final Pattern SKIPPED =
      Pattern.compile(
          "(META-INF|javax?|jakarta|kotlinx?|scala|groovy|reactor|graphql|ch/qos|net/bytebuddy"
              + "|tools/jackson|software/amazon|dev/regate/(internal|spring/autoconfigure)"
              + "|com/(fasterxml|nimbusds|mysql|amazonaws|github/benmanes|google/(common|protobuf))"
              + "|io/(netty|grpc|micrometer|opentelemetry|undertow)"
              + "|org/(springframework|hibernate|aspectj|bouncycastle|postgresql|mariadb|h2|antlr"
              + "|glassfish|jboss|xnio|yaml|junit|assertj|eclipse/jetty"
              + "|apache/(catalina|coyote|tomcat|commons|logging|kafka)))/");

  private final @Nullable ClassLoader loader;
  private final Set<String> read = new HashSet<>();

  /** By a type's name, the classes that extend it or have it as an annotation. */
  private final Map<String, Set<String>> users = new HashMap<>();

  private ClassIndex(@Nullable ClassLoader loader) {
    this.loader = loader;
  }

  /** Takes packages to read even if the loader does not tell its jars, as a server's may not. */
  public static ClassIndex read(@Nullable ClassLoader loader, Collection<String> packages) {
    var index = new ClassIndex(loader);
    var resources = new PathMatchingResourcePatternResolver(loader);
    try {
      for (Resource root : resources.getResources("classpath*:")) {
        index.readRoot(root);
      }
      for (String name : packages) {
        String files = name.isEmpty() ? "*.class" : name.replace('.', '/') + "/**/*.class";
        for (Resource file : resources.getResources("classpath*:" + files)) {
          index.readClass(file);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot look for Regate's annotations on the class path", e);
    }
    return index;
  }

  /**
   * Returns the classes that extend one of the types, or have one as an annotation on themselves or
   * on a method. It follows inheritance and composed annotations.
   */
  public List<Class<?>> usersOf(Collection<String> types) {
    Set<String> found = new TreeSet<>();
    Deque<String> pending = new ArrayDeque<>(types);
    while (!pending.isEmpty()) {
      users.getOrDefault(pending.remove(), Set.of()).stream()
          .filter(found::add)
          .forEach(pending::add);
    }
    return load(found, loader);
  }

  /** Leaves out the classes that cannot be loaded, since no object can be of them either. */
  public static List<Class<?>> load(Collection<String> names, @Nullable ClassLoader loader) {
    return names.stream()
        .<Class<?>>mapMulti(
            (name, loaded) -> {
              try {
                loaded.accept(ClassUtils.forName(name, loader));
              } catch (ClassNotFoundException | LinkageError unusable) {
                // It is left out.
              }
            })
        .toList();
  }

  private void readRoot(Resource root) throws IOException {
    if (root.isFile()) {
      Path folder = root.getFile().toPath();
      Files.walkFileTree(
          folder,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
                throws IOException {
              if (isWanted(folder.relativize(file).toString().replace('\\', '/'))
                  && Files.isReadable(file)) {
                readClass(() -> Files.newInputStream(file));
              }
              return FileVisitResult.CONTINUE;
            }

            /** A folder such as the working directory may hold anything. */
            @Override
            public FileVisitResult visitFileFailed(Path file, IOException unreadable) {
              return FileVisitResult.CONTINUE;
            }
          });
    } else if (root.getURL().openConnection() instanceof JarURLConnection connection) {
      // A cached jar is shared, and must not be closed.
      connection.setUseCaches(false);
      try (JarFile jar = connection.getJarFile()) {
        for (JarEntry entry : Collections.list(jar.entries())) {
          if (isWanted(entry.getName())) {
            readClass(() -> jar.getInputStream(entry));
          }
        }
      }
    }
  }

  private static boolean isWanted(String file) {
    return file.endsWith(".class") && !SKIPPED.matcher(file).lookingAt();
  }

  private void readClass(InputStreamSource file) throws IOException {
    try (InputStream bytes = file.getInputStream()) {
      var reader = new ClassReader(bytes);
      String name = Type.getObjectType(reader.getClassName()).getClassName();
      if (read.add(name)) {
        reader.accept(new Uses(name), ClassReader.SKIP_CODE | ClassReader.SKIP_DEBUG);
      }
    } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
      // The JVM would not load it either.
    }
  }

  private final class Uses extends ClassVisitor {
    private final String user;

    Uses(String user) {
      super(SpringAsmInfo.ASM_VERSION);
      this.user = user;
    }

    private void note(Type used) {
      users.computeIfAbsent(used.getClassName(), name -> new HashSet<>()).add(user);
    }

    @Override
    public void visit(
        int version,
        int access,
        String name,
        @Nullable String signature,
        @Nullable String superclass,
        String[] interfaces) {
      Stream.concat(Stream.ofNullable(superclass), Stream.of(interfaces))
          .map(Type::getObjectType)
          .forEach(this::note);
    }

    @Override
    public @Nullable AnnotationVisitor visitAnnotation(String descriptor, boolean visible) {
      note(Type.getType(descriptor));
      return null;
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String name,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      return new MethodVisitor(SpringAsmInfo.ASM_VERSION) {
        @Override
        public @Nullable AnnotationVisitor visitAnnotation(String annotation, boolean visible) {
          return Uses.this.visitAnnotation(annotation, visible);
        }
      };
    }
  }
}
