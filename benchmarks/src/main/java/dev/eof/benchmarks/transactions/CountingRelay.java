package dev.eof.benchmarks.transactions;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Passes bytes between clients and a server, and counts round trips: the answers that follow something sent. */
final class CountingRelay implements AutoCloseable {
    private final ServerSocket door = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicLong roundTrips = new AtomicLong();
    private final String url;

    CountingRelay(String serverUrl) throws IOException {
        URI server = URI.create(serverUrl.replaceFirst("^jdbc:", ""));
        this.url = serverUrl.replace(server.getHost() + ":" + server.getPort(), "127.0.0.1:" + door.getLocalPort());
        start(() -> {
            while (true) {
                Socket near = door.accept();
                Socket far = new Socket(server.getHost(), server.getPort());
                AtomicBoolean asked = new AtomicBoolean();
                start(() -> pump(near, far, () -> asked.set(true)));
                start(() -> pump(far, near, () -> roundTrips.addAndGet(asked.getAndSet(false) ? 1 : 0)));
            }
        });
    }

    /** The server's URL, by way of this relay. */
    String url() {
        return url;
    }

    long roundTrips() {
        return roundTrips.get();
    }

    private static boolean pump(Socket from, Socket to, Runnable beforePassing) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[65_536];
            for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
                beforePassing.run();
                to.getOutputStream().write(bytes, 0, count);
            }
            return true;
        }
    }

    private void start(Callable<Boolean> work) {
        var unused = threads.submit(work);
    }

    /** The connections end when their clients close them. */
    @Override
    public void close() throws IOException {
        door.close();
        threads.shutdown();
    }
}
