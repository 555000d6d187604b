package dev.regate.cli.serve.rest;

import dev.regate.ErrorCode;
import dev.regate.PolicyException;
import dev.regate.Problem;
import dev.regate.cli.common.Errors;
import dev.regate.spi.RemoteWrites;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.eclipse.jetty.http.HttpHeader;

/** Changes data and policies, for the writes to {@code /v1/data} and {@code /v1/policies}. */
record WriteApi(RemoteWrites writes) {
  private static final int MOST_ERRORS = 100;

  Reply putData(Call call) {
    boolean onlyIfAbsent = "*".equals(call.headers().get(HttpHeader.IF_NONE_MATCH));
    return attempt(
        call,
        Reply.INVALID,
        () -> writes.putData(path(call), call.body().fileDocument(), onlyIfAbsent) ? 204 : 304);
  }

  Reply patchData(Call call) {
    return attempt(
        call, Reply.INVALID, 204, () -> writes.patchData(path(call), call.body().fileDocument()));
  }

  Reply deleteData(Call call) {
    return attempt(call, Reply.INVALID, 204, () -> writes.removeData(path(call)));
  }

  Reply putPolicy(Call call) {
    return attempt(
        call, Reply.INVALID, 200, () -> writes.putModule(id(call), call.body().fileText()));
  }

  Reply deletePolicy(Call call) {
    return attempt(call, Reply.REFUSED, 200, () -> writes.removeModule(id(call)));
  }

  private static List<String> path(Call call) {
    return DataPaths.segments(call.path());
  }

  private static String id(Call call) {
    return DataPaths.decode(call.path());
  }

  private static Reply attempt(Call call, String codeIfBroken, int status, Runnable write) {
    return attempt(
        call,
        codeIfBroken,
        () -> {
          write.run();
          return status;
        });
  }

  /** The code is for modules that do not compile, and the write returns its status. */
  private static Reply attempt(Call call, String codeIfBroken, IntSupplier write) {
    long started = System.nanoTime();
    int status;
    try {
      status = write.getAsInt();
    } catch (RemoteWrites.RefusedWriteException e) {
      String message = String.valueOf(e.getMessage());
      return switch (e.reason()) {
        case NOT_FOUND -> Reply.error(404, Reply.NOT_FOUND, message);
        // OPA's status is 404 here too, not 409.
        case CONFLICT -> Reply.error(404, "resource_conflict", message);
        case INVALID -> Reply.error(400, Reply.INVALID, message);
      };
    } catch (PolicyException e) {
      Problem first = e.problems().get(0);
      return first.code() == ErrorCode.NOT_READY
          ? Reply.error(503, Reply.UNAVAILABLE, first.message())
          : Reply.error(
              400,
              codeIfBroken,
              "error(s) occurred while compiling module(s)",
              e.problems().stream().limit(MOST_ERRORS).map(Errors::json).toList());
    }
    if (status != 304 && call.parameters().isOn("metrics")) {
      return call.ok(
          Map.of("metrics", Map.of("timer_server_handler_ns", System.nanoTime() - started)));
    }
    return status == 200 ? call.ok(Map.of()) : Reply.empty(status);
  }
}
