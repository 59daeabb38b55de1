package dev.eof.orderdesk;

import dev.eof.api.ConflictException;
import dev.eof.api.QueryException;
import dev.eof.api.ValidationException;
import java.util.stream.Collectors;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;
import tools.jackson.core.JacksonException;

/** Answers a client's mistake with its cause. A handler also gets an exception that Spring has wrapped in one of its own. */
@RestControllerAdvice
class Problems extends ResponseEntityExceptionHandler {
    @ExceptionHandler
    ProblemDetail invalid(ValidationException e) {
        String causes = e.violations().stream()
                .map(violation -> violation.key() + ": " + violation.message())
                .collect(Collectors.joining("; "));
        return ProblemDetail.forStatusAndDetail(HttpStatus.UNPROCESSABLE_CONTENT, causes);
    }

    /** The queries are fixed, so only a client's cursor or search text can be at fault. */
    @ExceptionHandler
    ProblemDetail badQuery(QueryException e) {
        return ProblemDetail.forStatusAndDetail(HttpStatus.BAD_REQUEST, e.getMessage());
    }

    @ExceptionHandler(ConflictException.class)
    ProblemDetail stale() {
        return ProblemDetail.forStatusAndDetail(
                HttpStatus.PRECONDITION_FAILED, "The product has changed since it had that ETag. Read it again.");
    }

    @Override
    protected ResponseEntity<Object> handleHttpMessageNotReadable(
            HttpMessageNotReadableException e, HttpHeaders headers, HttpStatusCode status, WebRequest request) {
        String cause =
                e.getCause() instanceof JacksonException json ? json.getOriginalMessage() : "The body is missing.";
        return handleExceptionInternal(e, ProblemDetail.forStatusAndDetail(status, cause), headers, status, request);
    }
}
