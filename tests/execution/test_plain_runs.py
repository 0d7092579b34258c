"""relest against a bare loop, on generated programs that touch the state of their process."""

import random
import shutil
import subprocess

import pytest
from support.running import run_tests

from relest.execution.model import Program, TestCase
from relest.execution.settings import ExecutionSettings

C_DEEDS = [
    'static int calls; printf("%d", ++calls);',
    'printf("%d", rand());',
    'printf("%s", getenv("MARK") ? "set" : "unset"); setenv("MARK", "1", 1);',
    'printf("%s", getenv("LD_PRELOAD") || getenv("LD_BIND_NOW") ? "ours" : "plain");',
    'printf("lost"); _exit(3);',
    'printf("%d", dup(0));',
    'printf("%d", fcntl(195, F_GETFD) + fcntl(197, F_GETFD));',
    'printf("%o", umask(077));',
    'setvbuf(stdout, NULL, _IONBF, 0); printf("kept"); abort();',
    'printf("%d", deep(2000));',
    'printf("%d", deep(1 << 30));',
    "atexit(bye);",
]
C = """#include <fcntl.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <sys/stat.h>\n#include <unistd.h>
static void bye(void) { puts("bye"); }
static int deep(int n) { volatile char room[999]; room[0] = 1; return n ? deep(n - 1) + room[0] : 0; }
int main(int count, char **words) { for (int at = 1; at < count; at++) switch (atoi(words[at])) { %s } return 0; }"""
JAVA_DEEDS = [
    "System.out.print(++calls);",
    "System.out.write(65);",
    "System.out.print(new Object().hashCode() == new Object().hashCode());",
    "System.out.print(deep(4000));",
    "System.out.print(deep(60000));",
    'try { deep(60000); } catch (Throwable any) { System.out.print("overflow"); }',
    'System.out.print(System.setProperty("mark", "1"));',
    "new Error().printStackTrace(System.out);",
    "System.exit(4);",
    "System.out.print(Other.resource());",
    "System.out.print(Lock.take());",
    'System.out.print("half"); Runtime.getRuntime().halt(5);',
]
JAVA = """public class Main { static int calls;
    static long deep(int n) { return n == 0 ? 0 : n + deep(n - 1); }
    public static void main(String[] words) throws Exception { for (String word : words) %s }}
class Other { static boolean resource() { return ClassLoader.getSystemResource("Main.class") != null; }}
class Lock { static boolean take() throws Exception {
    return new java.io.RandomAccessFile("/dev/null", "r").getChannel().tryLock(0, 1, true) != null; }}"""


def compare(program, command, deeds, seed):
    """Each deed alone and in company, in a random order."""
    rng = random.Random(seed)
    words = [(str(deed),) for deed in range(len(deeds))] + [
        tuple(map(str, rng.sample(range(len(deeds)), 2))) for _ in range(6)
    ]
    rng.shuffle(words)
    bare = [
        subprocess.run(
            [*command, *each], cwd=program.folder, env={}, stdin=subprocess.DEVNULL, capture_output=True, umask=0o22
        )
        for each in words
    ]
    wanted = [(run.stdout, abs(run.returncode)) for run in bare]
    for fast in (False, True):
        tests = [TestCase(each) for each in words]
        runs = run_tests(program, tests, settings=ExecutionSettings(fast=fast), keep_output=True)
        assert [(run.stdout, run.exit_status) for run in runs] == wanted


@pytest.mark.parametrize("seed", range(3))
def test_c(tmp_path, seed):
    deeds = random.Random(seed).sample(C_DEEDS, 8)
    (tmp_path / "p.c").write_text(C % " ".join(f"case {n}: {{ {deed} }} break;" for n, deed in enumerate(deeds)))
    subprocess.run(["cc", "-w", "p.c", "-o", "p"], cwd=tmp_path, check=True)
    compare(Program("p", tmp_path, "p"), ["./p"], deeds, seed)


@pytest.mark.skipif(not shutil.which("javac"), reason="there is no JDK")
@pytest.mark.parametrize("part", range(2))
def test_java(tmp_path, part):
    deeds = JAVA_DEEDS[part::2]
    body = " else ".join(f'if (word.equals("{n}")) {{ {deed} }}' for n, deed in enumerate(deeds))
    (tmp_path / "Main.java").write_text(JAVA % body)
    subprocess.run(["javac", "Main.java"], cwd=tmp_path, check=True)
    program = Program("p", tmp_path, classpath=".", main_class="Main", runner="java")
    compare(program, [shutil.which("java"), "Main"], deeds, part)
