package driver;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import net.n3.nanoxml.IXMLBuilder;

/** A builder that prints what it is told. It leaves long text unread, which the parser must then skip. */
final class EventPrinter implements IXMLBuilder {
    private static final int LONGEST_TEXT = 48;

    private final PrintWriter out;

    EventPrinter(PrintWriter out) {
        this.out = out;
    }

    private void print(Object... fields) {
        for (Object field : fields) {
            out.print(field);
            out.print('|');
        }
        out.println();
    }

    private static String beginning(Reader reader) throws IOException {
        char[] text = new char[LONGEST_TEXT];
        return new String(text, 0, Math.max(0, reader.read(text)));
    }

    public void startBuilding(String systemId, int line) {
        print("document", systemId, line);
    }

    public void newProcessingInstruction(String target, Reader reader) throws IOException {
        print("instruction", target, beginning(reader));
    }

    public void startElement(String name, String prefix, String namespace, String systemId, int line) {
        print("start", name, prefix, namespace, systemId, line);
    }

    public void addAttribute(String name, String prefix, String namespace, String value, String type) {
        print("attribute", name, prefix, namespace, value, type);
    }

    public void elementAttributesProcessed(String name, String prefix, String namespace) {
        print("opened", name, prefix, namespace);
    }

    public void endElement(String name, String prefix, String namespace) {
        print("end", name, prefix, namespace);
    }

    public void addPCData(Reader reader, String systemId, int line) throws IOException {
        print("text", beginning(reader), line);
    }

    public Object getResult() {
        return null;
    }
}
