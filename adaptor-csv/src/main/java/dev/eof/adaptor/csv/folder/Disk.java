package dev.eof.adaptor.csv.folder;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes writes durable, and keeps a file's owner and permissions. */
final class Disk {
    private Disk() {}

    /** Writes a new file through to the disk. It gets the permissions of {@code model}, the file that it will replace, before it gets any content. */
    static void write(Path file, @Nullable Path model, Commit.Content content) throws IOException {
        Files.createFile(file);
        try (FileOutputStream stream = new FileOutputStream(file.toFile())) {
            if (model != null) {
                copyAccess(model, file, Set.of());
            }
            OutputStream buffered = new BufferedOutputStream(stream, 1 << 15);
            content.writeTo(buffered);
            buffered.flush();
            stream.getFD().sync();
        }
    }

    /** Makes the renames in a directory durable. An interrupt does not cut it short. */
    static void sync(Path directory) throws IOException {
        if (!directory.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            return; // Windows cannot open a directory.
        }
        IOException failure = force(directory);
        if (failure != null && !meansUnsupported(failure)) {
            throw failure;
        }
    }

    /**
     * Some network file systems answer EINVAL, since they have no such operation. Java tells errors apart only by their
     * text, which may be translated, so that is compared with the answer of a device that never syncs.
     */
    private static boolean meansUnsupported(IOException failure) throws IOException {
        String text = String.valueOf(failure.getMessage());
        if (text.contains("Invalid argument") || text.contains("not supported")) {
            return true;
        }
        IOException invalid = force(Path.of("/dev/null"));
        return invalid != null && text.equals(invalid.getMessage());
    }

    /** Returns the failure of the sync itself, if any. */
    private static @Nullable IOException force(Path path) throws IOException {
        // Unlike a FileChannel, this kind is not closed by an interrupt. It forces on the calling thread.
        try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(path)) {
            try {
                channel.force(true);
                return null;
            } catch (IOException e) {
                return e;
            }
        }
    }

    /** Makes a housekeeping file or directory, if it is missing, for everyone who may write in the folder around it. */
    static void createShared(Path path, boolean directory) throws IOException {
        if (Files.exists(path)) {
            return;
        }
        try {
            if (directory) {
                Files.createDirectory(path);
                copyAccess(FolderPaths.parent(path), path, Set.of());
                sync(FolderPaths.parent(path));
            } else {
                Files.createFile(path);
                copyAccess(
                        FolderPaths.parent(path),
                        path,
                        EnumSet.of(
                                PosixFilePermission.OWNER_EXECUTE,
                                PosixFilePermission.GROUP_EXECUTE,
                                PosixFilePermission.OTHERS_EXECUTE));
            }
        } catch (FileAlreadyExistsException e) {
            // Another writer was first.
        }
    }

    private static void copyAccess(Path from, Path to, Set<PosixFilePermission> except) throws IOException {
        PosixFileAttributeView posix = Files.getFileAttributeView(to, PosixFileAttributeView.class);
        AclFileAttributeView acl = Files.getFileAttributeView(to, AclFileAttributeView.class);
        if (posix != null) {
            PosixFileAttributes wanted = Files.readAttributes(from, PosixFileAttributes.class);
            Set<PosixFilePermission> permissions = new HashSet<>(wanted.permissions());
            permissions.removeAll(except);
            if (!permissions.equals(posix.readAttributes().permissions())) {
                posix.setPermissions(permissions);
            }
            try {
                posix.setGroup(wanted.group());
                posix.setOwner(wanted.owner());
            } catch (FileSystemException e) {
                // Only a privileged user may give a file away.
            }
        } else if (acl != null) {
            acl.setAcl(
                    Files.getFileAttributeView(from, AclFileAttributeView.class).getAcl());
        }
    }
}
