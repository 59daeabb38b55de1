package dev.eof.conformance.reliability;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Passes bytes between clients and a test server, and can hold them back as a frozen server would. */
final class Relay implements AutoCloseable {
    private final ServerSocket door = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicInteger roundTrips = new AtomicInteger();
    private final String url;
    private volatile CountDownLatch thawed = new CountDownLatch(0);
    private volatile CountDownLatch heldBack = new CountDownLatch(1);

    Relay(String serverUrl) throws IOException {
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

    /** How many answers have followed something that a client sent. */
    int roundTrips() {
        return roundTrips.get();
    }

    void freeze() {
        heldBack = new CountDownLatch(1);
        thawed = new CountDownLatch(1);
    }

    void thaw() {
        thawed.countDown();
    }

    /** Waits until someone has sent something since the freeze. */
    void awaitCaller() throws InterruptedException {
        heldBack.await();
    }

    /** Whether every connection through it has ended. */
    boolean isUnused() {
        return sockets.isEmpty();
    }

    private boolean pump(Socket from, Socket to, Runnable beforePassing) throws Exception {
        sockets.add(from);
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[8192];
            for (int count = from.getInputStream().read(bytes);
                    count > 0;
                    count = from.getInputStream().read(bytes)) {
                if (thawed.getCount() > 0) {
                    heldBack.countDown();
                    thawed.await();
                }
                beforePassing.run();
                to.getOutputStream().write(bytes, 0, count);
            }
            return true;
        } finally {
            sockets.remove(from);
        }
    }

    private void start(Callable<Boolean> work) {
        threads.submit(work);
    }

    @Override
    public void close() throws IOException {
        door.close();
        thaw();
        for (Socket socket : sockets) {
            socket.close();
        }
        threads.shutdownNow();
    }
}
