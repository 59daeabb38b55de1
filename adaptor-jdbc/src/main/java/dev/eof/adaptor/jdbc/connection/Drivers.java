package dev.eof.adaptor.jdbc.connection;

import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/**
 * Finds the driver for a URL. {@link DriverManager} looks for drivers only once in a JVM's life, which in a container
 * is before any application's class loader exists.
 */
final class Drivers {
    /** A class loader whose list of services cannot be read fails the same way for ever. */
    private static final int MOST_FAILURES = 100;

    private Drivers() {}

    /** Returns null if no driver accepts the URL. */
    static @Nullable Driver accepting(String url) {
        try {
            return DriverManager.getDriver(url);
        } catch (SQLException | RuntimeException unregistered) {
            Driver found = in(Thread.currentThread().getContextClassLoader(), url);
            return found != null ? found : in(Drivers.class.getClassLoader(), url);
        }
    }

    private static @Nullable Driver in(@Nullable ClassLoader loader, String url) {
        Iterator<Driver> drivers = ServiceLoader.load(Driver.class, loader).iterator();
        int failures = 0;
        while (failures < MOST_FAILURES) {
            try {
                if (!drivers.hasNext()) {
                    return null;
                }
                Driver driver = drivers.next();
                if (driver.acceptsURL(url)) {
                    return driver;
                }
            } catch (ServiceConfigurationError | LinkageError | SQLException | RuntimeException broken) {
                // Another database's broken driver must not hide this one's.
                failures++;
            }
        }
        return null;
    }
}
