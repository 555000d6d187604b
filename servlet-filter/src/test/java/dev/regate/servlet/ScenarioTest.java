package dev.regate.servlet;

import dev.regate.testkit.Scenarios;

class ScenarioTest extends ContainerFixture {
  @TestFactory
  List<DynamicTest> requests() throws Exception {
    return Scenarios.requests((authorizer, application) -> start(new WebApp().filter(new RegateFilter(authorizer)).servlet("/*", (in, out) -> {
      Map<String, List<String>> headers = new HashMap<>();
      Collections.list(in.getHeaderNames()).forEach(name -> headers.put(name.toLowerCase(Locale.ROOT), Collections.list(in.getHeaders(name))));
      Map<String, List<String>> query = new HashMap<>();
      in.getParameterMap().forEach((name, values) -> query.put(name, List.of(values)));
      application.accept(new Scenarios.Seen(headers, query));
    })));
  }
}
