package driver;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.Files;

/** The library's only way to open a system id. No fault is injected here. */
public final class LocalFiles {
    private LocalFiles() {}

    /** Reads a file under the working folder, and refuses any other URL. */
    public static InputStream open(URL url) throws IOException {
        boolean local = url.getProtocol().equals("file") && url.getHost().isEmpty();
        File file = new File(url.getPath());
        if (!local || file.isAbsolute() || url.getPath().contains("..")) {
            throw new IOException("not a local input: " + url);
        }
        if (!file.isFile()) {
            throw new FileNotFoundException("no such input: " + url);
        }
        return new ByteArrayInputStream(Files.readAllBytes(file.toPath()));
    }
}
