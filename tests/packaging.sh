#!/usr/bin/env bash
# Follows the README and docs/revisions.md from outside the checkout, with the committed crates: by git
# URL, and as unpacked packages. Arguments choose among `git` and `packages`. It builds the model
# several times, so it is slow.
set -euo pipefail
checkout="$(cd "$(dirname "$0")/.." && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="$work/target" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false
libraries=(qif-runtime qif-codegen qif-model qif-tools)

git clone --quiet "$checkout" "$work/clone"
echo '<QIFDocument xmlns="http://qifstandards.org/xsd/qif2" versionQIF="2.0.0"/>' > "$work/2.0.qif"
cp "$work/clone/examples/plate.qif" "$work/3.0.qif"

expect() {
    [[ "$1" == $2 ]] || { echo "expected '$2', got '$1'" >&2; exit 1; }
}

first_rust_block() {
    awk '/^```rust/ { inside = 1; next } inside && /^```/ { exit } inside' "$work/clone/$1"
}

new_crate() {
    cargo new --quiet --vcs none "$work/$way/$1"
    cd "$work/$way/$1"
}

# These three need `add CRATE OPTION...`, which adds a dependency in the way that is being tried.
use_model() {
    new_crate reader
    add qif-model
    mkdir examples && cp "$work/3.0.qif" examples/plate.qif
    first_rust_block README.md > src/main.rs
    expect "$(cargo run --quiet)" "Bore diameter: 1.000* inch*"

    add qif-model --no-default-features
    echo 'fn main() {
        for file in std::env::args().skip(1) {
            print!("{} ", qif_model::AnyDocument::from_path(file).unwrap().release());
        }
    }' > src/main.rs
    expect "$(cargo run --quiet --features qif-model/v3_0 "$work/3.0.qif")" "3.0 "
    expect "$(cargo run --quiet --features qif-model/v2_0 "$work/2.0.qif")" "2.0 "
    expect "$(cargo run --quiet --features qif-model/v2_0,qif-model/v3_0 "$work"/?.0.qif)" "2.0 3.0 "
}

use_generator() {
    new_crate generator
    add qif-runtime
    add qif-codegen --build
    cp "$work/clone/xsd/example/1/gauges.xsd" "$work/clone/xsd/example/register.xml" .
    first_rust_block docs/revisions.md > build.rs
    echo 'mod gauges { include!(concat!(env!("OUT_DIR"), "/gauges.rs")); }
    fn main() { print!("{:?}", gauges::Register::from_path("register.xml").unwrap()); }' > src/main.rs
    expect "$(cargo run --quiet)" "Register {*InService*"
}

use_command() {
    cargo install --quiet --debug --force --root "$work" "$@"
    "$work/bin/qif" validate "$work/3.0.qif"
}

unpack() {
    (cd "$work/clone" && cargo package --quiet "${libraries[@]/#/--package=}")
    mkdir "$work/packages/.cargo"
    echo '[patch.crates-io]' > "$work/packages/.cargo/config.toml"
    for library in "${libraries[@]}"; do
        size="$(cat "$CARGO_TARGET_DIR/package/$library"-*.crate | wc -c)"
        echo "$library: $size bytes"
        ((size < 10000000))
        mkdir "$work/$library"
        tar -xf "$CARGO_TARGET_DIR/package/$library"-*.crate -C "$work/$library" --strip-components 1
        ls "$work/$library"/{README.md,LICENSE-MIT,LICENSE-APACHE} > /dev/null
        echo "$library.path = '$work/$library'" >> "$work/packages/.cargo/config.toml"
    done
}

for way in ${*:-git packages}; do
    mkdir "$work/$way"
    case "$way" in
        git)
            add() { cargo add --quiet --git "file://$work/clone" "$@"; }
            command=(--git "file://$work/clone" qif-tools)
            ;;
        packages)
            unpack
            add() { cargo add --quiet --path "$work/$1" "$@"; }
            command=(--path "$work/qif-tools" --config "$work/packages/.cargo/config.toml")
            ;;
        *) echo "expected git or packages, got $way" >&2 && exit 2 ;;
    esac
    use_model
    use_generator
    use_command "${command[@]}"
    echo "$way: fine"
done
