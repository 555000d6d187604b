package dev.regate.grpc;

import static io.grpc.MethodDescriptor.MethodType.UNARY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.Any;
import com.google.protobuf.Duration;
import com.google.protobuf.Message;
import com.google.protobuf.SourceContext;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import dev.regate.grpc.proto.Everything;
import io.grpc.CallOptions;
import io.grpc.ClientInterceptors;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import io.grpc.stub.ServerCalls;
import io.grpc.util.TransmitStatusRuntimeExceptionInterceptor;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorMaskTest extends GrpcFixture {
  private static final Message RETRY =
      RetryInfo.newBuilder().setRetryDelay(Duration.newBuilder().setSeconds(1)).build();
  private static final SourceContext UNLISTED =
      SourceContext.newBuilder().setFileName("secret").build();

  /** Returns what the client gets for an error that the handler throws or sends. */
  private StatusRuntimeException received(StatusRuntimeException error, boolean thrown)
      throws IOException {
    String rules = "allow := {\"allowed\": true, \"response_mask\": {\"plainText\": \"*\"}}";
    serve(
        ServerCalls.asyncUnaryCall(
            (request, answer) -> {
              if (thrown) {
                throw error;
              }
              answer.onError(error);
            }),
        RegateServerInterceptor.create(closeLater(policy(rules))),
        TransmitStatusRuntimeExceptionInterceptor.instance());
    return catchThrowableOfType(
        StatusRuntimeException.class,
        () ->
            ClientCalls.blockingUnaryCall(channel, method(UNARY), CallOptions.DEFAULT, note("a")));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void error_withAHiddenField_keepsOnlyTheRest(boolean thrown) throws IOException {
    Metadata.Key<Everything> row = ProtoUtils.keyForProto(note(""));
    Metadata trailers =
        metadata("x-plain-text", "secret", "x-row", "plainText=secret", "x-trace", "7");
    trailers.put(row, note("secret"));
    trailers.put(ProtoUtils.keyForProto(UNLISTED), UNLISTED);
    var details =
        com.google.rpc.Status.newBuilder()
            .setCode(Status.Code.ALREADY_EXISTS.value())
            .setMessage("Key (plain_text)=(secret) exists");
    // The length before this text reads as a letter.
    String text = "plain_text=secret" + " ".repeat(80);
    Stream.of(note("secret"), UNLISTED, ErrorInfo.newBuilder().setReason(text).build(), RETRY)
        .forEach(detail -> details.addDetails(Any.pack(detail)));

    StatusRuntimeException error =
        received(StatusProto.toStatusRuntimeException(details.build(), trailers), thrown);

    assertThat(error).hasMessage("ALREADY_EXISTS");
    assertThat(error.getTrailers().keys())
        .containsOnly("content-type", "x-trace", row.name(), "grpc-status-details-bin");
    assertThat(error.getTrailers().get(row)).isEqualTo(note("*"));
    assertThat(StatusProto.fromThrowable(error))
        .isEqualTo(
            details
                .clearMessage()
                .clearDetails()
                .addDetails(Any.pack(note("*")))
                .addDetails(Any.pack(RETRY))
                .build());
  }

  @Test
  void headers_withAHiddenField_keepOnlyTheRest() throws IOException {
    Metadata.Key<Everything> row = ProtoUtils.keyForProto(note(""));
    Metadata sent = metadata("x-plain-text", "secret", "x-row", "plainText=secret", "x-trace", "7");
    sent.put(row, note("secret"));
    String rules = "allow := {\"allowed\": true, \"response_mask\": {\"plainText\": \"*\"}}";
    serve(
        (call, headers) -> {
          call.sendHeaders(sent);
          call.sendMessage(note("a"));
          call.close(Status.OK, new Metadata());
          return new ServerCall.Listener<>() {};
        },
        RegateServerInterceptor.create(closeLater(policy(rules))));
    var received = new AtomicReference<Metadata>();

    ClientCalls.blockingUnaryCall(
        ClientInterceptors.intercept(
            channel,
            MetadataUtils.newCaptureMetadataInterceptor(received, new AtomicReference<>())),
        method(UNARY),
        CallOptions.DEFAULT,
        note("a"));

    assertThat(received.get().keys()).contains("x-trace").doesNotContain("x-plain-text", "x-row");
    assertThat(received.get().get(row)).isEqualTo(note("*"));
  }

  @Test
  void error_thatNamesNoHiddenField_isSentAsItIs() throws IOException {
    assertThat(received(Status.NOT_FOUND.withDescription("no note 7").asRuntimeException(), true))
        .hasMessage("NOT_FOUND: no note 7");
  }
}
