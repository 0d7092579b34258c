import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.Semaphore;

/**
 * Runs many tests in one JVM; driver/c/wire.h describes the messages.
 *
 * <p>Where the program has static state, each test gets its classes anew. The JVM's own settings are
 * put back. If a test may have gone otherwise than in a JVM of its own, or may have left a trace, this JVM
 * ends without a reply, and the driver starts the test again with plain `java`.
 */
public final class RelestServer {
    private static final int MOST_PARKED_THREADS = 500, MOST_OPEN_FILES = 256;
    /** Far less than the usual megabyte, as compiled code takes less stack than a new JVM's interpreter. */
    private static final int STACK_BYTES = 256 << 10;
    private static final OutputStream OUT = new FileOutputStream(FileDescriptor.out);
    private static final OutputStream ERR = new FileOutputStream(FileDescriptor.err);
    private static final Properties PROPERTIES = System.getProperties();
    private static final Locale LOCALE = Locale.getDefault();
    private static final Set<Thread> PARKED = new HashSet<>();
    private static String classPath, mainClass;
    private static int leadingWords;
    private static DataInputStream requests;
    private static OutputStream replies;
    private static InputStream input;
    private static boolean comparesErrors;
    private static Stream out, err;
    private static long started, lastThreadId;
    private static volatile Thread server;

    private RelestServer() {}

    /** The arguments are the class path, the main class, how many words precede a test's own, and whether stderr counts. */
    public static void main(String[] given) throws IOException {
        PROPERTIES.setProperty("java.class.path", classPath = given[0]);
        mainClass = given[1];
        leadingWords = Integer.parseInt(given[2]);
        comparesErrors = Boolean.parseBoolean(given[3]);
        requests = new DataInputStream(new FileInputStream("/proc/self/fd/195"));
        replies = new FileOutputStream("/proc/self/fd/196");
        read(4);
        // The driver starts every test with plain `java` if the server ends before it is ready.
        if (!canCallMain()) System.exit(1);
        PARKED.add(Thread.currentThread());
        serveInNewThread(0);
        // Returning would start the thread that waits for the JVM's end, in the middle of a test.
        new Semaphore(0).acquireUninterruptibly();
    }

    /** Which other methods count as a main method, and how they are called, is the JDK's to say. */
    private static boolean canCallMain() {
        try {
            Class<?> owner = Class.forName(mainClass, false, new FreshClasses(classPath));
            Method main = owner.getMethod("main", String[].class);
            main.setAccessible(true);
            return Modifier.isStatic(main.getModifiers()) && main.getReturnType() == void.class;
        } catch (Exception | LinkageError unusual) {
            return false;
        }
    }

    /** What the program's calls of System.exit come to. Like it, this runs no finally block. */
    public static void exit(int status) {
        giveUpUnlessClean();
        PARKED.add(server);
        serveInNewThread(status);
        new Semaphore(0).acquireUninterruptibly();
    }

    private static void serveInNewThread(int lastStatus) {
        server = new Thread(null, () -> {
            try {
                serve(lastStatus);
            } catch (IOException | InterruptedException driverHasGone) {
                Runtime.getRuntime().halt(1);
            }
        }, "main", STACK_BYTES);
        server.start();
    }

    /** The first reply of all says that the server is ready. */
    private static void serve(int status) throws IOException, InterruptedException {
        FreshClasses classes = null;
        for (int served = 1; ; served++) {
            reply(status);
            // Only the collector closes the files that a test has left open.
            if ((served + PARKED.size()) % 16 == 0 && new File("/proc/self/fd").list().length > MOST_OPEN_FILES)
                System.gc();
            if (classes == null || FreshClasses.holdsState) classes = new FreshClasses(classPath);
            ByteBuffer request = read(read(4).getInt());
            String[] command = strings(request);
            strings(request); // The environment, which a JVM cannot change.
            reset(string(request), classes);
            status = callMain(classes, Arrays.copyOfRange(command, leadingWords, command.length));
            giveUpUnlessClean();
        }
    }

    private static int callMain(ClassLoader classes, String[] arguments) {
        try {
            Method main = Class.forName(mainClass, true, classes).getMethod("main", String[].class);
            main.setAccessible(true);
            main.invoke(null, (Object) arguments);
            return 0;
        } catch (Throwable thrown) {
            Throwable cause = thrown instanceof InvocationTargetException ? thrown.getCause() : thrown;
            if (cause instanceof StackOverflowError) Runtime.getRuntime().halt(1);
            server.getUncaughtExceptionHandler().uncaughtException(server, cause);
            return 1;
        } finally {
            Thread.interrupted();
        }
    }

    /** Threads are numbered in order, so a gap shows that the test has made one. */
    private static void giveUpUnlessClean() {
        boolean madeThread = Thread.currentThread() != server || new Thread("probe").getId() != lastThreadId + 1;
        if (madeThread || FreshClasses.needsOwnJvm || out.isDoubtful() || err.isDoubtful())
            Runtime.getRuntime().halt(1);
    }

    private static void reset(String inputFile, ClassLoader classes) throws IOException {
        if (input != null) input.close();
        input = new FileInputStream(inputFile);
        server.setName("main");
        server.setContextClassLoader(classes);
        server.setUncaughtExceptionHandler(null);
        System.setProperties((Properties) PROPERTIES.clone());
        Locale.setDefault(LOCALE);
        TimeZone.setDefault(null);
        Thread.setDefaultUncaughtExceptionHandler(null);
        System.setIn(new BufferedInputStream(input));
        System.setOut(new PrintStream(out = new Stream(OUT, true), true));
        System.setErr(new PrintStream(err = new Stream(ERR, comparesErrors), true));
        lastThreadId = new Thread("probe").getId();
        started = System.nanoTime();
    }

    private static ByteBuffer read(int size) throws IOException {
        byte[] bytes = new byte[size];
        requests.readFully(bytes);
        return ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
    }

    private static String string(ByteBuffer request) {
        byte[] bytes = new byte[request.getInt() + 1];
        request.get(bytes);
        return new String(bytes, 0, bytes.length - 1, StandardCharsets.UTF_8);
    }

    private static String[] strings(ByteBuffer request) {
        String[] strings = new String[request.getInt()];
        for (int i = 0; i < strings.length; i++) strings[i] = string(request);
        return strings;
    }

    private static void reply(int status) throws IOException {
        ByteBuffer reply = ByteBuffer.allocate(12).order(ByteOrder.nativeOrder());
        reply.putInt((status & 255) << 8).putInt((int) ((System.nanoTime() - started) / 1000));
        replies.write(reply.putInt(PARKED.size() > MOST_PARKED_THREADS ? 1 : 0).array());
    }

    /** Buffered as System.out is. What a JVM loses at its end depends on the size of its buffer. */
    private static final class Stream extends BufferedOutputStream {
        private final boolean isCompared;
        private boolean showsServer;

        Stream(OutputStream file, boolean isCompared) {
            super(file, 128);
            this.isCompared = isCompared;
        }

        @Override
        public synchronized void write(byte[] bytes, int start, int length) throws IOException {
            // A stack trace names this class.
            if (isCompared)
                showsServer |= new String(bytes, start, length, StandardCharsets.ISO_8859_1).contains("RelestServer");
            super.write(bytes, start, length);
        }

        @Override
        public void close() throws IOException {
            flush();
        }

        boolean isDoubtful() {
            return showsServer || count > 0;
        }
    }
}
