package driver;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import net.n3.nanoxml.IXMLElement;
import net.n3.nanoxml.IXMLParser;
import net.n3.nanoxml.IXMLReader;
import net.n3.nanoxml.StdXMLReader;
import net.n3.nanoxml.XMLException;
import net.n3.nanoxml.XMLParserFactory;

/**
 * Usage: Driver string|stream|file|url DOCUMENT COMMAND...
 *
 * <p>Parses the document through that kind of reader. The command "events" prints the parser's calls to
 * its builder; the others are those of {@link Commands}, and work on the tree.
 */
public final class Driver {
    private Driver() {}

    public static void main(String[] arguments) throws Exception {
        PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8));
        try {
            run(arguments, out);
        } catch (XMLException error) {
            out.println("rejected at " + error.getSystemID() + ":" + error.getLineNr() + ": " + error);
            if (error.getException() != null) {
                out.println("because of " + describe(error.getException()));
            }
        } catch (IOException | RuntimeException error) {
            out.println("stopped by " + describe(error));
        } finally {
            out.flush();
        }
    }

    /** The JVM drops the messages of its own exceptions once the code is hot, so those are left out. */
    static String describe(Exception error) {
        boolean stable = error instanceof IOException || error instanceof IllegalArgumentException;
        return stable ? error.toString() : error.getClass().getName();
    }

    private static void run(String[] arguments, PrintWriter out) throws Exception {
        Commands commands = null;
        for (int i = 2; i < arguments.length; i++) {
            if (arguments[i].equals("events")) {
                IXMLParser parser = XMLParserFactory.createDefaultXMLParser(new EventPrinter(out));
                parser.setReader(open(arguments[0], arguments[1]));
                parser.parse();
                continue;
            }
            if (commands == null) {
                IXMLParser parser = XMLParserFactory.createDefaultXMLParser();
                parser.setReader(open(arguments[0], arguments[1]));
                commands = new Commands((IXMLElement) parser.parse(), out);
            }
            try {
                commands.run(arguments[i].split(" "));
            } catch (RuntimeException error) {
                out.println("command " + (i - 1) + " threw " + describe(error));
            }
        }
    }

    private static IXMLReader open(String reader, String document) throws IOException {
        switch (reader) {
            case "file":
                return StdXMLReader.fileReader(document);
            case "url":
                return new StdXMLReader(null, document);
            case "stream":
                return new StdXMLReader(new ByteArrayInputStream(Files.readAllBytes(Paths.get(document))));
            default:
                byte[] bytes = Files.readAllBytes(Paths.get(document));
                return StdXMLReader.stringReader(new String(bytes, StandardCharsets.UTF_8));
        }
    }
}
