package dev.eof.spring;

import dev.eof.api.RequestListener;
import dev.eof.api.StoreException;
import dev.eof.api.StoreRequest;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes an observation of each store request, as a child of the one that its thread has open. It never sees a value. */
record RequestObservations(ObservationRegistry registry, boolean showsStatements) implements RequestListener {
    private static final Pattern OPERATION = Pattern.compile(
            "\\b(select|insert|update|delete|commit|count|find|aggregate|call|create|alter)", Pattern.CASE_INSENSITIVE);

    @Override
    public RequestListener requestBegan(String store) {
        Observation observation = Observation.createNotStarted("eof.request", registry)
                .lowCardinalityKeyValue("eof.store", store)
                .start();
        return request -> stop(observation, request);
    }

    /** A store that is no database context tells only of the end. */
    @Override
    public void requestEnded(StoreRequest request) {
        requestBegan(request.store()).requestEnded(request);
    }

    private void stop(Observation observation, StoreRequest request) {
        Matcher word = OPERATION.matcher(request.statement());
        String operation = word.find() ? word.group(1).toLowerCase(Locale.ROOT) : "other";
        observation
                .contextualName(operation + " " + request.store())
                .lowCardinalityKeyValue("eof.operation", operation)
                .lowCardinalityKeyValue("outcome", request.failed() ? "FAILURE" : "SUCCESS")
                .highCardinalityKeyValue("eof.rows", Long.toString(request.rows()));
        if (showsStatements) {
            observation.highCardinalityKeyValue("eof.statement", request.statement());
        }
        if (request.failed()) {
            observation.error(new StoreException("A request to " + request.store() + " failed."));
        }
        observation.stop();
    }
}
