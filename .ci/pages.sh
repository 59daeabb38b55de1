# Shared by the checks that follow a page of the manual word for word. They set $page and then source this file.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PATH=${JAVA_HOME:+$JAVA_HOME/bin:}$PATH

# block LANGUAGE [NUMBER]: prints the page's first block in a language, or a later one.
block() {
    awk -v fence="\`\`\`$1" -v wanted="${2:-1}" '
        /^```/ { inside = $0 == fence && ++seen == wanted; found = found || inside; next }
        inside
        END { exit !found }' "$page"
}

# Installs this checkout into the local Maven repository, as the page says. Under .ci/steps, a command runs only once.
install_checkout() {
    local command ran
    command=$(block console)
    ran=${CI_SCRATCH:-$scratch}/installed
    if [[ ! -e $ran || $(<"$ran") != "$command" ]]; then
        bash -ec "$command" >"$scratch/install.log" || { cat "$scratch/install.log" && exit 1; }
        echo "$command" >"$ran"
    fi
}

# Goes to a new folder outside the checkout, which holds each block that follows the name of a file.
enter_project() {
    mkdir "$scratch/my shop"
    cd "$scratch/my shop"
    python3 - "$page" <<'END'
import pathlib, re, sys
for name, text in re.findall(r'^`(\S+)`\n\n```\w+\n(.*?)^```', pathlib.Path(sys.argv[1]).read_text(), re.M | re.S):
    file = pathlib.Path(name)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
END
    # These processes end before the optimizing compiler pays for its work.
    export MAVEN_OPTS="${MAVEN_OPTS:-} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
}

# refuse_leaks PATTERN: fails if the list of jars on the standard input has one of the build's, or one that matches.
refuse_leaks() {
    if grep -Ei "junit|assertj|jqwik|archunit|testcontainers|picocli|maven|eof-(test|exam|cli)|$1"; then
        echo 'These jars have leaked into the application.' >&2
        exit 1
    fi
}
