import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** One test's copy of the program's classes. Their bytes are read once, and lead System.exit to the server. */
final class FreshClasses extends ClassLoader {
    private static final int TEXT = 1, LONG = 5, DOUBLE = 6, CLASS = 7, METHOD = 10;
    /** The bytes of a constant after its tag, by tag (The Java Virtual Machine Specification, 4.4). */
    private static final int[] SIZES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
    private static final Map<String, byte[]> BYTES = new ConcurrentHashMap<>();
    private static URLClassLoader files;
    /** The names by which a class may leave something behind in the JVM, or see that it shares one. */
    private static final Pattern OWN_JVM = Pattern.compile("addShutdownHook|deleteOnExit|setSecurityManager|loadLibrary"
            + "|setURLStreamHandlerFactory|java/util/(logging|prefs)/.*|java/io/FileDescriptor"
            + "|java/nio/channels/.*(Lock|Socket|Datagram).*|\\(.*\\)Ljava/nio/channels/FileLock;"
            + "|java/net/.*(Socket|Authenticator|CookieHandler|ProxySelector)|java/security/Security"
            + "|getSystemResource.*|getSystemClassLoader|getProtectionDomain|getPackage|identityHashCode"
            + "|getStackTrace|getAllStackTraces|activeCount|(free|total|max)Memory|sun\\.java\\.command|/proc/.*"
            + "|java/lang/(StackWalker|ProcessHandle|ProcessBuilder|Process|management/.*)");
    static volatile boolean needsOwnJvm;
    /** Whether a class has a static variable or initialiser. Until one does, a copy serves many tests. */
    static volatile boolean holdsState;

    FreshClasses(String classPath) throws IOException {
        super(ClassLoader.getSystemClassLoader().getParent());
        if (files != null) return;
        List<URL> places = new ArrayList<>();
        for (String part : classPath.split(":")) {
            File place = new File(part);
            File[] jars = part.endsWith("/*") ? place.getParentFile().listFiles() : new File[] {place};
            if (jars == null) continue;
            Arrays.sort(jars);
            for (File jar : jars) places.add(jar.toURI().toURL());
        }
        files = new URLClassLoader(places.toArray(new URL[0]), null);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            if (!BYTES.containsKey(name)) return super.loadClass(name, resolve);
            // Asking the parent first would cost an exception for every class of every test.
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.equals("RelestServer")) return RelestServer.class;
        byte[] bytes = BYTES.get(name);
        if (bytes == null) {
            try (InputStream file = files.getResourceAsStream(name.replace('.', '/') + ".class")) {
                if (file == null) throw new ClassNotFoundException(name);
                BYTES.put(name, bytes = prepare(name, contentOf(file)));
            } catch (IOException error) {
                throw new ClassNotFoundException(name, error);
            }
        }
        return defineClass(name, bytes, 0, bytes.length);
    }

    /** Java 8, which SIR's objects need, has no readAllBytes. */
    private static byte[] contentOf(InputStream file) throws IOException {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        byte[] block = new byte[8192];
        for (int size; (size = file.read(block)) > 0; ) content.write(block, 0, size);
        return content.toByteArray();
    }

    @Override
    protected URL findResource(String name) {
        return files.findResource(name);
    }

    @Override
    protected Enumeration<URL> findResources(String name) throws IOException {
        return files.findResources(name);
    }

    private static byte[] prepare(String name, byte[] bytes) throws IOException {
        ByteBuffer file = ByteBuffer.wrap(bytes);
        int count = file.getChar(8), end = 10;
        boolean isProbe = name.matches("(.*\\.)?RelestTrace\\d+");
        int[] at = new int[count];
        String[] texts = new String[count];
        for (int i = 1; i < count; i++) {
            int tag = bytes[at[i] = end], length = tag == TEXT ? file.getChar(end + 1) : 0;
            if (tag == TEXT) {
                texts[i] = new String(bytes, end + 3, length, StandardCharsets.ISO_8859_1);
                needsOwnJvm |= !isProbe && OWN_JVM.matcher(texts[i]).matches();
            }
            end += 1 + SIZES[tag] + length;
            if (tag == LONG || tag == DOUBLE) i++;
        }
        // The probes' only state is the trace file, which the driver clears.
        if (!isProbe)
            holdsState |= Arrays.asList(texts).contains("<clinit>") || hasStaticVariable(file, end);
        return count > 65533 ? bytes : redirectExit(file, at, texts, end);
    }

    private static boolean hasStaticVariable(ByteBuffer file, int afterConstants) {
        int at = afterConstants + 8 + 2 * file.getChar(afterConstants + 6), fields = file.getChar(at);
        for (at += 2; fields > 0; fields--) {
            if (Modifier.isStatic(file.getChar(at)) && !Modifier.isFinal(file.getChar(at))) return true;
            int attributes = file.getChar(at + 6);
            for (at += 8; attributes > 0; attributes--) at += 6 + file.getInt(at + 2);
        }
        return false;
    }

    private static byte[] redirectExit(ByteBuffer file, int[] at, String[] texts, int end) throws IOException {
        byte[] bytes = file.array();
        int count = at.length;
        for (int start : at) {
            if (start == 0 || bytes[start] != METHOD) continue;
            String owner = texts[file.getChar(at[file.getChar(start + 1)] + 1)];
            String method = texts[file.getChar(at[file.getChar(start + 3)] + 1)];
            if (owner.equals("java/lang/System") && method.equals("exit")) file.putChar(start + 1, (char) (count + 1));
        }
        file.putChar(8, (char) (count + 2));
        ByteArrayOutputStream changed = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(changed);
        out.write(bytes, 0, end);
        out.writeByte(TEXT);
        out.writeUTF("RelestServer");
        out.writeByte(CLASS);
        out.writeShort(count);
        out.write(bytes, end, bytes.length - end);
        return changed.toByteArray();
    }
}
