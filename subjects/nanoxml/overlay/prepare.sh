# Moves the library's main edition to src/, beside the driver, and changes three things. Lines keep
# their numbers.
#   - `enum` has been a keyword since Java 5.
#   - Finalizers clear fields whenever the collector runs, which could make outcomes vary.
#   - System ids are opened by driver.LocalFiles, which never opens a connection.
set -e
mkdir -p src/net/n3/nanoxml
for file in Sources/Java/net/n3/nanoxml/*.java; do
    LC_ALL=C sed -E \
        -e 's/([^A-Za-z])enum([^A-Za-z])/\1items\2/g' \
        -e 's/void finalize\(/void neverFinalize(/' \
        -e 's/url\.openStream\(\)/driver.LocalFiles.open(url)/' \
        "$file" > "src/net/n3/nanoxml/${file##*/}"
done
# Every version is a copy of this tree, so keep it small.
rm -rf Documentation Examples Sources Test ThirdParty build.sh
