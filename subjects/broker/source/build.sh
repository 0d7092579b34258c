# Compiles the files that differ from the last build's, then links.
set -e
mkdir -p built
{ echo "$RELEST_CFLAGS"; cat ./*.h; } > built/shared.new
cmp -s built/shared.new built/shared || rm -f built/*.c
mv built/shared.new built/shared
for file in *.c; do
    if ! cmp -s "$file" "built/$file"; then
        cc -std=c99 $RELEST_CFLAGS -c "$file" -o "built/${file%.c}.o"
        cp "$file" built/
    fi
done
cc $RELEST_CFLAGS -o broker built/*.o
