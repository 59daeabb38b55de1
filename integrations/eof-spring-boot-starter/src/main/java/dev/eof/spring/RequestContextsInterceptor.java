package dev.eof.spring;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.CallableProcessingInterceptor;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.servlet.AsyncHandlerInterceptor;

/** Follows a request of Spring MVC over its dispatches and threads, and closes its contexts once the response is written. */
final class RequestContextsInterceptor implements AsyncHandlerInterceptor {
    private static final String ATTRIBUTE = RequestContextsInterceptor.class.getName();

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        Progress progress = (Progress) request.getAttribute(ATTRIBUTE);
        if (progress == null) {
            progress = new Progress();
            request.setAttribute(ATTRIBUTE, progress);
            WebAsyncUtils.getAsyncManager(request).registerCallableInterceptor(ATTRIBUTE, progress);
        }
        progress.dispatches++;
        progress.contexts.enter();
        return true;
    }

    @Override
    public void afterConcurrentHandlingStarted(
            HttpServletRequest request, HttpServletResponse response, Object handler) {
        if (request.getAttribute(ATTRIBUTE) instanceof Progress progress) {
            progress.dispatches--;
        }
        RequestContexts.leave();
    }

    @Override
    public void afterCompletion(
            HttpServletRequest request, HttpServletResponse response, Object handler, @Nullable Exception failure) {
        if (request.getAttribute(ATTRIBUTE) instanceof Progress progress && --progress.dispatches == 0) {
            RequestContexts.leave();
            request.removeAttribute(ATTRIBUTE);
            progress.contexts.closeAll();
        }
    }

    private static final class Progress implements CallableProcessingInterceptor {
        private final RequestContexts contexts = new RequestContexts();

        /** A forward or an include runs inside another dispatch. */
        private int dispatches;

        @Override
        public <T> void preProcess(NativeWebRequest request, Callable<T> task) {
            contexts.enter();
        }

        @Override
        public <T> void postProcess(NativeWebRequest request, Callable<T> task, @Nullable Object result) {
            RequestContexts.leave();
        }
    }
}
