package dev.regate.spring.internal;

import dev.regate.authz.Authorizer;
import dev.regate.authz.Check;
import dev.regate.authz.Refusal;
import dev.regate.authz.Request;
import dev.regate.authz.Verdict;

/** What the servlet and the reactive side both need to know about a verdict. */
public final class Verdicts {
  private Verdicts() {}

  /** Returns whether a denial has its own response, and so is not for Spring Security to answer. */
  public static boolean hasOwnResponse(Verdict denial) {
    return denial.status() != 403
        || !denial.body().isEmpty()
        || denial.decision().flatMap(decision -> decision.field("http_status")).isPresent();
  }

  /** Judges a request where nothing can replay its body or change it. */
  public static Verdict judgeUnaided(Authorizer authorizer, Request request) {
    Check check = authorizer.check(request);
    return check
        .verdict()
        .filter(verdict -> !changesRequest(verdict))
        .orElseGet(
            () ->
                check.refuse(
                    Refusal.DENIED,
                    "the policy reads the body or changes the request, which works only if the"
                        + " security filter chain is a Spring bean. Declare the chain in a @Bean method"));
  }

  /** Returns whether the application is to see other headers or another query than were sent. */
  public static boolean changesRequest(Verdict verdict) {
    return !verdict.headerChanges().isEmpty() || !verdict.queryChanges().isEmpty();
  }
}
