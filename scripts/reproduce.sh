#!/usr/bin/env bash
# Runs the paper's three studies, each into its own folder under DIR.
#
#     scripts/reproduce.sh [DIR]
#
# DIR is target/studies by default. MODETARGET names a ready-built binary to use instead of a
# release build of this checkout.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
out=${1:-$root/target/studies}

if [[ -n ${MODETARGET:-} ]]; then
    modetarget=("$MODETARGET")
else
    modetarget=(cargo run --quiet --release --manifest-path "$root/Cargo.toml" --bin modetarget --)
    echo "Building modetarget" >&2
fi
"${modetarget[@]}" --version

for study in cleaning-robot random-lti cruise-control; do
    printf '\n== %s ==\n' "$study"
    SECONDS=0
    "${modetarget[@]}" study "$study" --out "$out/$study"
    echo "$study took $SECONDS s."
done
