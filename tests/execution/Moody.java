import java.util.Locale;

/** Does what its first argument says. */
public class Moody {
    static class Counter {
        static int calls;
    }

    public static void main(String[] words) throws Exception {
        switch (words[0]) {
            case "count" -> System.out.print(++Counter.calls);
            case "set" -> {
                System.setProperty("mood", "set");
                Locale.setDefault(Locale.GERMAN);
                System.out.close();
            }
            case "get" -> System.out.print(System.getProperty("mood") + String.format(" %.1f", 0.5));
            case "cat" -> System.in.transferTo(System.out);
            case "echo" -> System.out.print(words[1]);
            case "exit" -> {
                try {
                    System.exit(7);
                } finally {
                    System.out.print("finally");
                }
            }
            case "throw" -> throw new IllegalStateException("thrown");
            case "thread" -> new Thread(() -> System.out.print(Thread.currentThread().getName())).start();
            case "hook" -> Hook.add();
            case "process" -> System.out.print(new java.io.File("/", "proc/self").getCanonicalFile().getName());
            default -> {
                while (true) continue;
            }
        }
    }

    static class Hook {
        static void add() {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.print("hook")));
        }
    }
}
