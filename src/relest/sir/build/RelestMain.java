import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Starts the class that its first argument names. It keeps to Java 1.3, which an old object may ask for. */
public class RelestMain {
    public static void main(String[] arguments) throws Throwable {
        String[] rest = new String[arguments.length - 1];
        System.arraycopy(arguments, 1, rest, 0, rest.length);
        Class start = Class.forName(arguments[0]);
        try {
            if (arguments[0].equals("junit.textui.TestRunner") && rest.length == 1) {
                runJUnit(start, rest[0]);
            } else {
                Method main = start.getMethod("main", new Class[] {String[].class});
                main.setAccessible(true);
                main.invoke(null, new Object[] {rest});
            }
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }

    /** JUnit 3 runs a class's tests as the JVM lists them: in the source's order once, and since Java 7 by chance. */
    private static void runJUnit(Class runnerClass, String name) throws Exception {
        Object runner = runnerClass.newInstance();
        Object suite = runnerClass.getMethod("getTest", new Class[] {String.class}).invoke(runner, new Object[] {name});
        putInOrder(suite);
        Class[] parameters = {Class.forName("junit.framework.Test"), boolean.class};
        runnerClass.getMethod("doRun", parameters).invoke(runner, new Object[] {suite, Boolean.FALSE});
        System.exit(0); // As the runner's own main method does, whatever threads the tests have left.
    }

    private static void putInOrder(Object test) throws Exception {
        Class suiteClass = Class.forName("junit.framework.TestSuite");
        if (Class.forName("junit.extensions.TestDecorator").isInstance(test)) putInOrder(call(test, "getTest"));
        if (!suiteClass.isInstance(test)) return;
        Field field = suiteClass.getDeclaredField("fTests");
        field.setAccessible(true);
        List tests = (List) field.get(test);
        Class own = null;
        for (int i = 0; i < tests.size(); i++) {
            putInOrder(tests.get(i));
            // A suite that JUnit made from a class has its name. Any other keeps the order that its author gave it.
            if (tests.get(i).getClass().getName().equals(call(test, "getName"))) own = tests.get(i).getClass();
        }
        if (own == null) return;
        final String compiled = compiledForm(own);
        Collections.sort(tests, new Comparator() {
            public int compare(Object one, Object other) {
                int distance = place(one, compiled) - place(other, compiled);
                return distance != 0 ? distance : one.toString().compareTo(other.toString());
            }
        });
    }

    /** A class file holds its methods' names in the source's order, each after its length. */
    private static int place(Object test, String compiled) {
        String name = test.toString();
        name = name.substring(0, Math.max(name.indexOf('('), 0));
        return compiled.indexOf("\1\0" + (char) name.length() + name);
    }

    private static String compiledForm(Class type) throws IOException {
        InputStream file = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class");
        StringBuffer content = new StringBuffer();
        if (file == null) return "";
        for (int next; (next = file.read()) >= 0; ) content.append((char) next);
        file.close();
        return content.toString();
    }

    private static Object call(Object target, String name) throws Exception {
        Method method = target.getClass().getMethod(name, new Class[0]);
        method.setAccessible(true);
        return method.invoke(target, new Object[0]);
    }
}
