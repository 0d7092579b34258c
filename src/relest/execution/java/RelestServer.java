import java.io.BufferedInputStream;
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
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;
import java.util.concurrent.Semaphore;

/**
 * Runs many tests in one JVM; native/wire.h describes the messages.
 *
 * <p>Where the program has static state, each test gets its classes anew. The JVM's own settings are
 * put back. A test that starts a thread or may have left a hook ends the JVM, as it would alone.
 */
public final class RelestServer {
    private static final int MOST_PARKED_THREADS = 500, MOST_OPEN_FILES = 256;
    private static final Semaphore FINISHED = new Semaphore(0);
    private static final Properties PROPERTIES = System.getProperties();
    private static final Locale LOCALE = Locale.getDefault();
    private static volatile Thread test;
    private static volatile int status, parked;
    private static volatile boolean once;

    private RelestServer() {}

    /** The arguments are the class path, the main class, and how many words precede a test's own. */
    public static void main(String[] given) throws Exception {
        DataInputStream requests = new DataInputStream(new FileInputStream("/proc/self/fd/195"));
        OutputStream replies = new FileOutputStream("/proc/self/fd/196");
        PROPERTIES.setProperty("java.class.path", given[0]);
        once = read(requests, 4).getInt() != 0;
        reply(replies, 0, 0, false);
        FreshClasses classes = null;
        for (int served = 1; ; served++) {
            // A parked thread may hold a lock on one of its classes.
            if (classes == null || FreshClasses.holdsState || parked > 0) classes = new FreshClasses(given[0]);
            ByteBuffer request = read(requests, read(requests, 4).getInt());
            String[] command = strings(request);
            strings(request); // The environment, which a JVM cannot change.
            long start = System.nanoTime();
            try (InputStream input = new FileInputStream(string(request))) {
                reset(input);
                String[] arguments = Arrays.copyOfRange(command, Integer.parseInt(given[2]), command.length);
                run(classes, given[1], arguments);
            }
            reply(replies, status, (System.nanoTime() - start) / 1000, parked > MOST_PARKED_THREADS);
            // Only the collector closes the files that a test has left open.
            if (served % 16 == 0 && new File("/proc/self/fd").list().length > MOST_OPEN_FILES) System.gc();
        }
    }

    /** What the program's calls of System.exit come to. Like it, this runs no finally block. */
    public static void exit(int code) {
        if (Thread.currentThread() != test || leavesTraces()) System.exit(code);
        status = code;
        parked++;
        FINISHED.release();
        new Semaphore(0).acquireUninterruptibly();
    }

    private static void run(FreshClasses classes, String mainClass, String[] arguments) throws Exception {
        status = 0;
        int parkedBefore = parked;
        test = new Thread(null, () -> callMain(classes, mainClass, arguments), "main", 8 << 20);
        test.setContextClassLoader(classes);
        test.start();
        FINISHED.acquire();
        if (parked > parkedBefore) return;
        test.join();
        if (!leavesTraces()) return;
        for (boolean waited = true; waited; ) {
            waited = false;
            for (Thread other : Thread.getAllStackTraces().keySet()) {
                if (other.isDaemon() || other == Thread.currentThread() || isParked(other)) continue;
                other.join();
                waited = true;
            }
        }
        System.exit(status);
    }

    private static void callMain(ClassLoader classes, String mainClass, String[] arguments) {
        try {
            Method main = Class.forName(mainClass, true, classes).getMethod("main", String[].class);
            main.setAccessible(true);
            main.invoke(null, (Object) arguments);
        } catch (Throwable thrown) {
            status = 1;
            Throwable cause = thrown instanceof InvocationTargetException ? thrown.getCause() : thrown;
            test.getUncaughtExceptionHandler().uncaughtException(test, cause);
        } finally {
            FINISHED.release();
        }
    }

    private static boolean isParked(Thread thread) {
        for (StackTraceElement frame : thread.getStackTrace())
            if (frame.getClassName().equals("RelestServer") && frame.getMethodName().equals("exit")) return true;
        return false;
    }

    /** Threads are numbered in order, so a gap shows that the test has made one. */
    private static boolean leavesTraces() {
        return once || FreshClasses.usesHooks || new Thread("probe").getId() != test.getId() + 1;
    }

    private static void reset(InputStream input) {
        System.setProperties((Properties) PROPERTIES.clone());
        Locale.setDefault(LOCALE);
        TimeZone.setDefault(null);
        Thread.setDefaultUncaughtExceptionHandler(null);
        System.setIn(new BufferedInputStream(input));
        System.setOut(new PrintStream(Unclosable.OUT, true));
        System.setErr(new PrintStream(Unclosable.ERR, true));
    }

    private static ByteBuffer read(DataInputStream requests, int size) throws IOException {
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

    private static void reply(OutputStream replies, int code, long microseconds, boolean restart) throws IOException {
        ByteBuffer reply = ByteBuffer.allocate(12).order(ByteOrder.nativeOrder());
        replies.write(reply.putInt((code & 255) << 8).putInt((int) microseconds).putInt(restart ? 1 : 0).array());
    }

    private static final class Unclosable extends FileOutputStream {
        static final Unclosable OUT = new Unclosable(FileDescriptor.out), ERR = new Unclosable(FileDescriptor.err);

        Unclosable(FileDescriptor descriptor) {
            super(descriptor);
        }

        @Override
        public void close() {}
    }
}
