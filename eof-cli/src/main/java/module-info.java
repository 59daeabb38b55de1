import org.jspecify.annotations.NullMarked;

/** The {@code eof} command. */
@NullMarked
module dev.eof.cli {
    requires de.siegmar.fastcsv;
    requires dev.eof.access;
    requires dev.eof.control;
    requires info.picocli;
    requires java.compiler;
    requires java.logging;

    opens dev.eof.cli to
            info.picocli;
}
