#!/usr/bin/env bash
# Prints the CPU time that rustc takes for this crate alone, with its default features, as a ratio
# to `jsonptr` and `json-patch` together. Dependencies are not counted, and nothing is incremental.
#
# Usage: benches/compile_time.sh [RUNS]     The fastest of RUNS builds counts; the default is 3.
set -euo pipefail

# Cargo calls this same script as a wrapper around rustc, which logs each crate's CPU time.
if [[ -n "${COMPILE_TIME_LOG:-}" ]]; then
    TIMEFORMAT="${CARGO_PKG_NAME:-none} %U %S"
    { time "$@" 2>&3; } 3>&2 2>>"$COMPILE_TIME_LOG"
    exit
fi

root=$(cd "$(dirname "$0")/.." && pwd)
package=$root/target/compile-time
mkdir -p "$package/src"
touch "$package/src/lib.rs"
cp "$root/Cargo.lock" "$package/"
cat >"$package/Cargo.toml" <<TOML
[package]
name = "compile-time"
edition = "2024"

[workspace]

[dependencies]
json-patch = "6"
jsonptr = "0.8"
typed-json-pointer = { path = "../.." }
TOML
cd "$package"

for profile in dev release; do
    rm -f times.log
    for ((run = 0; run < ${1:-3}; run++)); do
        cargo clean --quiet --profile $profile -p typed-json-pointer -p json-patch -p jsonptr
        COMPILE_TIME_LOG=$package/times.log RUSTC_WRAPPER=$root/benches/compile_time.sh \
            CARGO_INCREMENTAL=0 cargo build --quiet --profile $profile
    done
    awk -v profile=$profile '
        !($1 in best) || $2 + $3 < best[$1] { best[$1] = $2 + $3 }
        END {
            own = best["typed-json-pointer"]
            peers = best["jsonptr"] + best["json-patch"]
            printf "%-8s %5.2f s, peers %4.2f s, ratio %4.1f\n", profile, own, peers, own / peers
        }' times.log
done
