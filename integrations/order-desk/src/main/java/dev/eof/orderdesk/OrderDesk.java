package dev.eof.orderdesk;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Starts the service. The starter makes the rest from {@code application.properties}. */
@SpringBootApplication
public class OrderDesk {
    public static void main(String[] arguments) {
        SpringApplication.run(OrderDesk.class, arguments);
    }
}
