#!/usr/bin/env bash
# Uses the committed crates from outside the checkout: by git URL, and as unpacked packages.
# Arguments choose among `git` and `packages`. It builds the model several times, so it is slow.
set -euo pipefail
checkout="$(cd "$(dirname "$0")/.." && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="$checkout/target/packaging" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false
libraries=(qif-runtime qif-codegen qif-model qif-tools)
git clone --quiet "$checkout" "$work/clone"
echo '<QIFDocument xmlns="http://qifstandards.org/xsd/qif2" versionQIF="2.0.0"/>' > "$work/2.0.qif"
cp "$checkout/examples/plate.qif" "$work/3.0.qif"

expect() {
    [[ "$1" == "$2" ]] || { echo "expected '$2', got '$1'" >&2; exit 1; }
}

# Makes a crate in the current folder. `source_of CRATE` says where a dependency comes from.
use_libraries() {
    mkdir src
    cp "$checkout/xsd/example/1/gauges.xsd" .
    cat > Cargo.toml <<TOML
[package]
name = "user"
edition = "2024"
[dependencies]
qif-model = { $(source_of qif-model), default-features = false }
qif-runtime = { $(source_of qif-runtime) }
[build-dependencies]
qif-codegen = { $(source_of qif-codegen) }
TOML
    echo 'fn main() -> qif_codegen::Result<()> { qif_codegen::Builder::new("gauges.xsd").compile("gauges.rs") }' > build.rs
    cat > src/main.rs <<'RUST'
mod gauges { include!(concat!(env!("OUT_DIR"), "/gauges.rs")); }
fn main() {
    for file in std::env::args().skip(1) {
        print!("{} ", qif_model::AnyDocument::from_path(file).unwrap().release());
    }
    print!("{:?}", gauges::State::ALL[0]);
}
RUST
    expect "$(cargo run --quiet --features qif-model/v2_0 "$work/2.0.qif")" "2.0 InService"
    expect "$(cargo run --quiet --features qif-model/v3_0 "$work/3.0.qif")" "3.0 InService"
    expect "$(cargo run --quiet --features qif-model/all-releases "$work"/?.0.qif)" "2.0 3.0 InService"
}

use_command() {
    cargo install --quiet --debug --force --root "$work" "$@"
    "$work/bin/qif" validate "$work/3.0.qif"
}

for way in ${*:-git packages}; do
    mkdir "$work/$way"
    if [[ "$way" == git ]]; then
        source_of() { echo "git = 'file://$work/clone'"; }
        (cd "$work/git" && use_libraries && use_command --git "file://$work/clone" qif-tools)
    else
        (cd "$work/clone" && cargo package --quiet --no-verify "${libraries[@]/#/--package=}")
        mkdir "$work/packages/.cargo" "$work/packages/user"
        echo '[patch.crates-io]' > "$work/packages/.cargo/config.toml"
        for library in "${libraries[@]}"; do
            package="$(ls -t "$CARGO_TARGET_DIR/package/$library"-*.crate | head -1)"
            size="$(wc -c < "$package")"
            echo "$library: $size bytes"
            ((size < 10000000))
            mkdir "$work/$library"
            tar -xf "$package" -C "$work/$library" --strip-components 1
            echo "$library.path = '$work/$library'" >> "$work/packages/.cargo/config.toml"
        done
        source_of() { echo "version = '*'"; }
        cd "$work/packages/user"
        use_libraries
        use_command --path "$work/qif-tools" --config "$work/packages/.cargo/config.toml"
    fi
    echo "$way: fine"
done
