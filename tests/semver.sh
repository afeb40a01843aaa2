#!/usr/bin/env bash
# Holds the API of the four libraries against that of a release. The argument is its commit.
# It needs cargo-semver-checks, and takes minutes, since it documents the model twice.
set -euo pipefail
cd "$(dirname "$0")/.."
released="${1:-5aa11f3}"

# `minor` allows additions and nothing else, whatever the version numbers say.
for library in qif-runtime qif-codegen qif-model qif-tools; do
    # The generator's feature `internals` is no part of its API.
    features=--all-features
    [[ "$library" != qif-codegen ]] || features=--default-features
    cargo semver-checks --package "$library" --baseline-rev "$released" --release-type minor "$features"
done
