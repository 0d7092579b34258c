# Compiles the files that differ from the last build's.
set -e
mkdir -p built classes
changed=
for file in $(find src -name '*.java' | sort); do
    cmp -s "$file" "built/${file##*/}.last" || changed="$changed $file"
done
[ -n "$changed" ] || exit 0
# The run is too short to repay the optimising compiler or a parallel collector.
javac -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -J-XX:-UsePerfData \
    -proc:none -nowarn -encoding ISO-8859-1 -cp classes -d classes $changed
for file in $changed; do
    cp "$file" "built/${file##*/}.last"
done
