package driver;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Collections;
import java.util.TreeMap;
import net.n3.nanoxml.IXMLElement;
import net.n3.nanoxml.XMLElement;
import net.n3.nanoxml.XMLWriter;

/** Commands on a cursor in a parsed tree. A command is words parted by blanks; the word "-" is null. */
final class Commands {
    private final IXMLElement root;
    private final PrintWriter out;
    private IXMLElement cursor;
    private String[] words;

    Commands(IXMLElement root, PrintWriter out) {
        this.root = root;
        this.cursor = root;
        this.out = out;
    }

    private String word(int index) {
        return words[index].equals("-") ? null : words[index];
    }

    private int number(int index) {
        return Integer.parseInt(words[index]);
    }

    /** Whether the command has its optional last word, a namespace. */
    private boolean has(int index) {
        return index < words.length;
    }

    void run(String[] command) throws IOException {
        words = command;
        if (!query() && !edit() && !write()) {
            throw new IllegalArgumentException("unknown command " + words[0]);
        }
    }

    private boolean query() {
        switch (words[0]) {
            case "dump":
                dump(root, "");
                break;
            case "down":
                cursor = cursor.getChildAtIndex(number(1));
                break;
            case "parent":
                out.println(name(cursor.getParent()) + " " + cursor.isLeaf());
                break;
            case "first":
                out.println(name(has(2) ? cursor.getFirstChildNamed(word(1), word(2))
                                        : cursor.getFirstChildNamed(word(1))));
                break;
            case "children":
                for (Object child : has(2) ? cursor.getChildrenNamed(word(1), word(2))
                                           : cursor.getChildrenNamed(word(1))) {
                    out.println(name((IXMLElement) child));
                }
                break;
            case "get":
                out.println(has(2) ? cursor.getAttribute(word(1), word(2), "absent")
                                   : cursor.getAttribute(word(1), "absent"));
                break;
            case "number":
                out.println(has(2) ? cursor.getAttribute(word(1), word(2), -1)
                                   : cursor.getAttribute(word(1), -1));
                break;
            case "has":
                out.println(has(2) ? cursor.hasAttribute(word(1), word(2)) : cursor.hasAttribute(word(1)));
                break;
            case "type":
                out.println(has(2) ? cursor.getAttributeType(word(1), word(2))
                                   : cursor.getAttributeType(word(1)));
                break;
            case "attributes":
                out.println(new TreeMap<Object, Object>(
                        has(1) ? cursor.getAttributesInNamespace(word(1)) : cursor.getAttributes()));
                break;
            case "equal":
                out.println(cursor.getChildAtIndex(number(1)).equals(cursor.getChildAtIndex(number(2))));
                break;
            default:
                return false;
        }
        return true;
    }

    private boolean edit() {
        switch (words[0]) {
            case "set":
                if (has(3)) {
                    cursor.setAttribute(word(1), word(3), word(2));
                } else {
                    cursor.setAttribute(word(1), word(2));
                }
                break;
            case "unset":
                if (has(2)) {
                    cursor.removeAttribute(word(1), word(2));
                } else {
                    cursor.removeAttribute(word(1));
                }
                break;
            case "rename":
                if (has(2)) {
                    cursor.setName(word(1), word(2));
                } else {
                    cursor.setName(word(1));
                }
                break;
            case "content":
                cursor.setContent(word(1));
                break;
            case "append":
                cursor.addChild(create(1));
                break;
            case "insert":
                ((XMLElement) cursor).insertChild(create(2), number(1));
                break;
            case "remove":
                cursor.removeChild(word(1) == null ? null : cursor.getChildAtIndex(number(1)));
                break;
            case "cut":
                cursor.removeChildAtIndex(number(1));
                break;
            default:
                return false;
        }
        return true;
    }

    /** From a name and perhaps a namespace, or from "#" and text. */
    private IXMLElement create(int index) {
        if (word(index) == null) {
            return null;
        }
        if (word(index).startsWith("#")) {
            IXMLElement text = cursor.createPCDataElement();
            text.setContent(word(index).substring(1));
            return text;
        }
        return has(index + 1) ? cursor.createElement(word(index), word(index + 1))
                              : cursor.createElement(word(index));
    }

    private boolean write() throws IOException {
        switch (words[0]) {
            case "write":
                new XMLWriter(out).write(root);
                break;
            case "pretty":
                StringWriter text = new StringWriter();
                new XMLWriter(text).write(root, true);
                out.print(text);
                break;
            case "indent":
                new XMLWriter(out).write(root, true, number(1));
                break;
            case "expand":
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                new XMLWriter(bytes).write(root, number(1) > 0, number(1), false);
                out.print(bytes);
                break;
            default:
                return false;
        }
        return true;
    }

    private static String name(IXMLElement element) {
        return element == null ? "none" : element.getFullName() + "@" + element.getLineNr();
    }

    private void dump(IXMLElement element, String indent) {
        out.println(indent + name(element) + " " + element.getName() + " in " + element.getNamespace()
                + " under " + name(element.getParent()) + " [" + element.getContent() + "]");
        for (Object attribute : Collections.list(element.enumerateAttributeNames())) {
            String key = (String) attribute;
            out.println(indent + "  " + key + " in " + element.getAttributeNamespace(key)
                    + " = [" + element.getAttribute(key, null) + "]");
        }
        for (Object child : element.getChildren()) {
            dump((IXMLElement) child, indent + "    ");
        }
    }
}
