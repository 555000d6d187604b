package dev.regate.servlet;

import java.nio.file.Path;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.Context;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.util.scan.StandardJarScanner;
import org.eclipse.jetty.ee10.webapp.WebAppContext;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;

/** The real servlet containers that tests run on, each with its default settings. */
enum Container {
  TOMCAT {
    @Override
    RunningServer start(WebApp app, Path directory) throws Exception {
      TOMCAT_LOG.setLevel(Level.SEVERE);
      // Tomcat remembers its first home for the whole JVM, and would recreate that directory.
      System.setProperty("catalina.home", directory.toString());
      Tomcat tomcat = new Tomcat();
      tomcat.setBaseDir(directory.toString());
      tomcat.setAddDefaultWebXmlToWebapp(false);
      Connector connector = new Connector();
      connector.setPort(0);
      connector.setProperty("address", LOOPBACK);
      tomcat.setConnector(connector);
      Context context = tomcat.addWebapp(app.contextPath(), app.writeTo(directory).toString());
      ((StandardJarScanner) context.getJarScanner()).setScanClassPath(false);
      context.addServletContainerInitializer(app, null);
      AutoCloseable shutdown =
          () -> {
            tomcat.stop();
            tomcat.destroy();
          };
      tomcat.start();
      if (!context.getState().isAvailable()) {
        shutdown.close();
        throw new LifecycleException("the application does not start");
      }
      return new RunningServer(connector.getLocalPort(), shutdown);
    }
  },

  JETTY {
    @Override
    RunningServer start(WebApp app, Path directory) throws Exception {
      Server server = new Server();
      ServerConnector connector = new ServerConnector(server, 1, 1);
      connector.setHost(LOOPBACK);
      server.addConnector(connector);
      WebAppContext context = new WebAppContext();
      context.setContextPath(app.contextPath().isEmpty() ? "/" : app.contextPath());
      context.setBaseResourceAsPath(app.writeTo(directory));
      context.setTempDirectory(directory.resolve("work").toFile());
      context.setDefaultsDescriptor(null);
      context.setThrowUnavailableOnStartupException(true);
      context.addServletContainerInitializer(app);
      server.setHandler(context);
      try {
        server.start();
      } catch (Exception e) {
        server.stop();
        throw e;
      }
      return new RunningServer(connector.getLocalPort(), server::stop);
    }
  };

  private static final String LOOPBACK = "127.0.0.1";
  // Held here because the JDK forgets the level of a logger that nothing refers to.
  private static final Logger TOMCAT_LOG = Logger.getLogger("org.apache");

  /** Starts the application on a free loopback port, keeping its files in an empty directory. */
  abstract RunningServer start(WebApp app, Path directory) throws Exception;
}
