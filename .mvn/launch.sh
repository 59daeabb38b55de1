# Shared by the scripts in bin/, which set $root to the top of the checkout and then source this file.

java=${JAVA_HOME:+$JAVA_HOME/bin/}java

# build_if_stale MODULE PRODUCT SOURCE_MODULE...
# Packages MODULE unless PRODUCT is newer than the sources. Paths are relative to $root; SOURCE_MODULE may be a pattern.
build_if_stale() (
    cd "$root"
    module=$1 product=$2
    shift 2
    unfinished=$module/target/unfinished-build.log

    # One build at a time; the lock ends with this subshell. macOS has Perl but no flock.
    exec 9<.mvn
    if command -v flock >/dev/null; then
        flock 9
    else
        perl -e 'open(my $lock, "<&=", 9) or die $!; flock($lock, 2) or die $!'
    fi

    if [ -e "$product" ] && [ ! -e "$unfinished" ] && [ -z "$(newer_sources "$product" $*)" ]; then
        exit 0
    fi
    if ! command -v mvn >/dev/null; then
        echo "Cannot build $module: install Maven 3.8 or later and put mvn on the PATH." >&2
        exit 127
    fi
    echo "Building $module ..." >&2
    mkdir -p "$module/target"
    touch "$module/target/build-started"
    if ! mvn -B -q -Pfast -Dmaven.test.skip -pl "$module" -am package >"$unfinished" 2>&1 </dev/null 9<&-; then
        cat "$unfinished" >&2
        exit 1
    fi
    # A source that was edited during the build must still count as newer.
    touch -r "$module/target/build-started" "$product"
    rm "$unfinished"
)

# Folders count too: deleting a source changes nothing else.
newer_sources() {
    than=$1
    shift
    for source_module; do
        set -- "$@" "$source_module/pom.xml" "$source_module/src/main" "$source_module/src/dist"
        shift
    done
    find pom.xml .mvn/distribution.xml "$@" -newer "$than" 2>/dev/null || true
}

# test_servers ARGUMENT...: becomes dev.eof.testing.Main.
test_servers() {
    target=conformance-tests/servers/target
    build_if_stale conformance-tests/servers $target/launcher conformance-tests/servers
    # The containers are stopped at exit; Testcontainers' own reaper would listen on every interface.
    TESTCONTAINERS_RYUK_DISABLED=true exec "$java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC \
        -cp "$root/$target/launcher/*:$(cat "$root/$target/launcher/classpath")" \
        dev.eof.testing.Main "$@"
}
