<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>dev.regate</groupId>
  <artifactId>regate-parent</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>Regate</name>
  <description>Enforces Rego policies inside a JVM service.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0</url>
    </license>
  </licenses>

  <modules>
    <module>bom</module>
    <module>core</module>
    <module>testkit</module>
    <module>servlet-filter</module>
    <module>grpc-interceptor</module>
    <module>mcp</module>
    <module>spring-starter</module>
    <module>spring-boot4-tests</module>
    <module>junit</module>
    <module>cli</module>
    <module>benchmarks</module>
    <module>soak</module>
    <module>samples/servlet-app</module>
    <module>samples/grpc-library</module>
    <module>samples/spring-shop</module>
    <module>samples/agent-tools</module>
    <module>docs</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-01-01T00:00:00Z</project.build.outputTimestamp>
    <!-- Public test data. The tests that need it are skipped where it is absent. -->
    <regate.shared>${maven.multiModuleProjectDirectory}/../shared</regate.shared>
    <!-- Each check costs time on every line. Those left out are for libraries that no module uses, such as
         Android, Guava, Guice, Mockito, Truth, JUnit 4, and Error Prone's own annotations. -->
    <errorprone>
      -Xplugin:ErrorProne -XepDisableWarningsInGeneratedCode
      -Xep:ASTHelpersSuggestions:OFF -Xep:AndroidInjectionBeforeSuper:OFF
      -Xep:AssertEqualsArgumentOrderChecker:OFF -Xep:AssistedInjectAndInjectOnSameConstructor:OFF
      -Xep:AsyncCallableReturnsNull:OFF -Xep:AsyncFunctionReturnsNull:OFF -Xep:AutoValueBoxedValues:OFF
      -Xep:AutoValueBuilderDefaultsInConstructor:OFF -Xep:AutoValueConstructorOrderChecker:OFF
      -Xep:AutoValueFinalMethods:OFF -Xep:AutoValueImmutableFields:OFF -Xep:AutoValueSubclassLeaked:OFF
      -Xep:BugPatternNaming:OFF -Xep:BundleDeserializationCast:OFF -Xep:CacheLoaderNull:OFF
      -Xep:ChainedAssertionLosesContext:OFF -Xep:CheckNotNullMultipleTimes:OFF -Xep:CloseableProvides:OFF
      -Xep:CompatibleWithAnnotationMisuse:OFF -Xep:CompileTimeConstant:OFF -Xep:DaggerProvidesNull:OFF
      -Xep:DirectInvocationOnMock:OFF -Xep:DoNotMock:OFF -Xep:DoNotMockAutoValue:OFF
      -Xep:EmptySetMultibindingContributions:OFF -Xep:ExpensiveLenientFormatString:OFF
      -Xep:ExtendingJUnitAssert:OFF -Xep:FloatingPointAssertionWithinEpsilon:OFF
      -Xep:FloggerArgumentToString:OFF -Xep:FloggerFormatString:OFF -Xep:FloggerLogString:OFF
      -Xep:FloggerLogVarargs:OFF -Xep:FloggerPerWithoutRateLimit:OFF -Xep:FloggerSplitLogStatement:OFF
      -Xep:FloggerStringConcatenation:OFF -Xep:ForOverride:OFF -Xep:FragmentInjection:OFF
      -Xep:FragmentNotInstantiable:OFF -Xep:FutureTransformAsync:OFF
      -Xep:FuturesGetCheckedIllegalExceptionType:OFF -Xep:FuzzyEqualsShouldNotBeUsedInEqualsMethod:OFF
      -Xep:GuiceAssistedInjectScoping:OFF -Xep:GuiceAssistedParameters:OFF -Xep:GuiceInjectOnFinalField:OFF
      -Xep:GuiceNestedCombine:OFF -Xep:Immutable:OFF -Xep:IncompatibleArgumentType:OFF
      -Xep:IncompatibleModifiers:OFF -Xep:InjectInvalidTargetingOnScopingAnnotation:OFF
      -Xep:InjectMoreThanOneScopeAnnotationOnClass:OFF -Xep:InjectOnBugCheckers:OFF
      -Xep:InjectOnConstructorOfAbstractClass:OFF -Xep:InjectOnMemberAndConstructor:OFF
      -Xep:InjectScopeAnnotationOnInterfaceOrAbstractClass:OFF -Xep:InjectedConstructorAnnotations:OFF
      -Xep:InlineMeInliner:OFF -Xep:InlineMeSuggester:OFF -Xep:InlineMeValidator:OFF
      -Xep:IsLoggableTagLength:OFF -Xep:JUnit3FloatingPointComparisonWithoutDelta:OFF -Xep:JUnit3TestNotRun:OFF
      -Xep:JUnit4ClassAnnotationNonStatic:OFF -Xep:JUnit4ClassUsedInJUnit3:OFF -Xep:JUnit4EmptyMethods:OFF
      -Xep:JUnit4SetUpNotRun:OFF -Xep:JUnit4TearDownNotRun:OFF -Xep:JUnit4TestNotRun:OFF
      -Xep:JUnit4TestsNotRunWithinEnclosed:OFF -Xep:JUnitAmbiguousTestClass:OFF -Xep:JUnitAssertSameCheck:OFF
      -Xep:JUnitIncompatibleType:OFF -Xep:JUnitParameterMethodNotFound:OFF -Xep:JavaxInjectOnAbstractMethod:OFF
      -Xep:JavaxInjectOnFinalField:OFF -Xep:JodaConstructors:OFF -Xep:JodaDateTimeConstants:OFF
      -Xep:JodaDurationWithMillis:OFF -Xep:JodaInstantWithMillis:OFF -Xep:JodaNewPeriod:OFF
      -Xep:JodaPlusMinusLong:OFF -Xep:JodaTimeConverterManager:OFF -Xep:JodaToSelf:OFF
      -Xep:JodaWithDurationAddedLong:OFF -Xep:LenientFormatStringValidation:OFF -Xep:LiteByteStringUtf8:OFF
      -Xep:LiteEnumValueOf:OFF -Xep:LiteProtoToString:OFF -Xep:MemoizeConstantVisitorStateLookups:OFF
      -Xep:MisformattedTestData:OFF -Xep:MislabeledAndroidString:OFF -Xep:MisplacedScopeAnnotations:OFF
      -Xep:MissingRefasterAnnotation:OFF -Xep:MissingSuperCall:OFF -Xep:MissingTestCall:OFF
      -Xep:MockIllegalThrows:OFF -Xep:MockNotUsedInProduction:OFF -Xep:MockitoUsage:OFF
      -Xep:MoreThanOneInjectableConstructor:OFF -Xep:MultimapKeys:OFF -Xep:NonFinalCompileTimeConstant:OFF
      -Xep:OutlineNone:OFF -Xep:OverlappingQualifierAndScopeAnnotation:OFF
      -Xep:OverridesGuiceInjectableMethod:OFF -Xep:OverridesJavaxInjectableMethod:OFF
      -Xep:ParametersButNotParameterized:OFF -Xep:ParcelableCreator:OFF
      -Xep:PreconditionsCheckNotNullRepeated:OFF -Xep:PreconditionsInvalidPlaceholder:OFF
      -Xep:PreferInstanceofOverGetKind:OFF -Xep:PrivateSecurityContractProtoAccess:OFF
      -Xep:ProtoTruthMixedDescriptors:OFF -Xep:ProvidesMethodOutsideOfModule:OFF
      -Xep:QualifierOrScopeOnInjectMethod:OFF -Xep:RectIntersectReturnValueIgnored:OFF
      -Xep:RequiredModifiers:OFF -Xep:RestrictedApi:OFF -Xep:RobolectricShadowDirectlyOn:OFF -Xep:RuleNotRun:OFF
      -Xep:RxReturnValueIgnored:OFF -Xep:ShouldHaveEvenArgs:OFF -Xep:StaticMockMember:OFF
      -Xep:SwigMemoryLeak:OFF -Xep:TestParametersNotInitialized:OFF -Xep:TheoryButNoTheories:OFF
      -Xep:ThrowIfUncheckedKnownChecked:OFF -Xep:ThrowIfUncheckedKnownUnchecked:OFF -Xep:TreeToString:OFF
      -Xep:TruthAssertExpected:OFF -Xep:TruthConstantAsserts:OFF -Xep:TruthGetOrDefault:OFF
      -Xep:TruthIncompatibleType:OFF -Xep:TypeEquals:OFF -Xep:UnnecessaryCheckNotNull:OFF
      -Xep:UnnecessaryMethodInvocationMatcher:OFF -Xep:UnnecessaryQualifier:OFF -Xep:UseBinds:OFF
      -Xep:WakelockReleasedDangerously:OFF -Xep:WithSignatureDiscouraged:OFF
    </errorprone>
    <formatter.version>1.28.0</formatter.version>
    <!-- A second test JVM repeats the warm-up, so only the modules with long suites ask for one. -->
    <regate.forks>1</regate.forks>
    <!-- A module that users depend on sets this to false, and is listed in the bom. -->
    <regate.unpublished>true</regate.unpublished>
    <maven.install.skip>${regate.unpublished}</maven.install.skip>
    <maven.deploy.skip>${regate.unpublished}</maven.deploy.skip>

    <boot3.version>3.5.16</boot3.version>
    <boot4.version>4.2.0</boot4.version>
    <bouncycastle.version>1.87</bouncycastle.version>
    <commons-compress.version>1.28.0</commons-compress.version>
    <envoy-api.version>1.0.49</envoy-api.version>
    <graphql.version>26.2</graphql.version>
    <grpc.version>1.85.1</grpc.version>
    <jackson.version>2.21.9</jackson.version>
    <jetty.version>12.1.15</jetty.version>
    <json-schema.version>2.0.8</json-schema.version>
    <mcp.version>2.1.0</mcp.version>
    <picocli.version>4.7.7</picocli.version>
    <protobuf.version>4.36.2</protobuf.version>
    <slf4j.version>2.0.20</slf4j.version>
    <tomcat.version>11.0.29</tomcat.version>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.5</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
      <dependency>
        <groupId>org.assertj</groupId>
        <artifactId>assertj-core</artifactId>
        <version>3.27.7</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.16.0</version>
          <configuration>
            <useModulePath>false</useModulePath>
            <compilerArgs>
              <!-- Otherwise each new shape of concatenation generates classes on its first run. -->
              <arg>-XDstringConcat=inline</arg>
            </compilerArgs>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.6</version>
          <configuration>
            <useModulePath>false</useModulePath>
            <!-- Test JVMs are too short-lived for the optimizing compiler to pay for itself. -->
            <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
            <forkCount>${regate.forks}</forkCount>
            <systemPropertyVariables>
              <regate.shared>${regate.shared}</regate.shared>
            </systemPropertyVariables>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.5.1</version>
          <configuration>
            <archive>
              <manifest>
                <!-- Decision logs and status reports carry this version. -->
                <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
              </manifest>
            </archive>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
          <configuration>
            <java>
              <googleJavaFormat>
                <version>${formatter.version}</version>
              </googleJavaFormat>
            </java>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <!-- A published POM stands alone: it has no parent, managed versions or test dependencies. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>flatten-maven-plugin</artifactId>
        <version>1.8.0</version>
        <configuration>
          <skip>${regate.unpublished}</skip>
          <flattenMode>ossrh</flattenMode>
          <outputDirectory>${project.build.directory}</outputDirectory>
          <flattenedPomFilename>published.pom</flattenedPomFilename>
        </configuration>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>flatten</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- No one version of the formatter runs on both Java 17 and 25. -->
    <profile>
      <id>java25</id>
      <activation>
        <jdk>[25,)</jdk>
      </activation>
      <properties>
        <formatter.version>1.30.0</formatter.version>
      </properties>
    </profile>

    <!-- The formatter and the analysers. -Dquick leaves them out. -->
    <profile>
      <id>checks</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>2.42.0</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.14.4</version>
                </path>
              </annotationProcessorPaths>
              <compilerArgs combine.children="append">
                <!-- RE2/J has no module descriptor, and no exception here is meant to be serialized. -->
                <arg>-Xlint:all,-processing,-requires-automatic,-serial</arg>
                <arg>-Werror</arg>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
              </compilerArgs>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=dev.regate</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=dev.regate</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <executions>
              <execution>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <profile>
      <id>release</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-source-plugin</artifactId>
            <version>3.4.0</version>
            <configuration>
              <skipSource>${regate.unpublished}</skipSource>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>jar-no-fork</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <version>3.12.0</version>
            <configuration>
              <skip>${regate.unpublished}</skip>
              <excludePackageNames>*.internal:*.internal.*</excludePackageNames>
              <!-- A tag is written only where it adds to the summary. -->
              <doclint>all,-missing</doclint>
              <failOnWarnings>true</failOnWarnings>
              <detectOfflineLinks>false</detectOfflineLinks>
              <quiet>true</quiet>
              <locale>en</locale>
              <bottom>Apache License 2.0</bottom>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>jar</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <!-- -Dregate.baseline=DIR compares the API with that of DIR/ARTIFACT.jar. See scripts/check-api. -->
    <profile>
      <id>api</id>
      <activation>
        <property>
          <name>regate.baseline</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>com.github.siom79.japicmp</groupId>
            <artifactId>japicmp-maven-plugin</artifactId>
            <version>0.27.0</version>
            <dependencies>
              <!-- The plugin's own Groovy is older than Java 25. -->
              <dependency>
                <groupId>org.apache.groovy</groupId>
                <artifactId>groovy-jsr223</artifactId>
                <version>4.0.32</version>
              </dependency>
            </dependencies>
            <configuration>
              <skip>${regate.unpublished}</skip>
              <oldVersion>
                <file>
                  <path>${regate.baseline}/${project.artifactId}.jar</path>
                </file>
              </oldVersion>
              <parameter>
                <excludes>
                  <exclude>dev.regate.internal</exclude>
                  <exclude>dev.regate.*.internal</exclude>
                </excludes>
                <!-- The baseline's adapters may build on internals that core no longer has. -->
                <ignoreMissingClassesByRegularExpressions>
                  <ignoreMissingClassesByRegularExpression>dev\.regate\.(.*\.)?internal\..*</ignoreMissingClassesByRegularExpression>
                </ignoreMissingClassesByRegularExpressions>
                <postAnalysisScript>${maven.multiModuleProjectDirectory}/scripts/api-filter.groovy</postAnalysisScript>
                <onlyModified>true</onlyModified>
                <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
                <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
              </parameter>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>cmp</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
