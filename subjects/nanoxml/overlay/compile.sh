# Compiles the files that differ from the last build's.
set -e
mkdir -p built classes
changed=
for file in $(find src -name '*.java' | sort); do
    cmp -s "$file" "built/${file##*/}.last" || changed="$changed $file"
done
[ -n "$changed" ] || exit 0
# The run is too short to repay much compiling to machine code, or a parallel collector.
# Joining strings inline spares each plain run the start of the JVM's method handles.
compile() {
    javac -J-XX:+IgnoreUnrecognizedVMOptions -J-XX:TieredStopAtLevel=1 -J-XX:CompileThresholdScaling=5 \
        -J-XX:+UseSerialGC -J-XX:-UsePerfData "$@" \
        -XDstringConcat=inline -proc:none -nowarn -encoding ISO-8859-1 -cp classes -d classes $changed
}
# The first build keeps the compiler's own classes ready loaded for the others, if this JDK can.
if [ -f built/Driver.java.last ]; then
    compile -J-XX:SharedArchiveFile=built/javac.jsa -J-Xshare:auto
else
    compile -J-XX:ArchiveClassesAtExit=built/javac.jsa || compile
fi
for file in $changed; do
    cp "$file" "built/${file##*/}.last"
done
