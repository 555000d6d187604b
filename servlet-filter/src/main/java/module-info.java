/** Enforces Rego policies in a Jakarta Servlet application. */
module dev.regate.servlet {
  requires transitive dev.regate.core;
  requires transitive jakarta.servlet;

  exports dev.regate.servlet;
}
