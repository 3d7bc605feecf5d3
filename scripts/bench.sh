#!/usr/bin/env bash
# Times whole `modetarget synth` processes, alone or in turn with another build or a peer.
set -euo pipefail
export LC_ALL=C

usage() {
    cat <<END
Usage: scripts/bench.sh [--runs N] [--other-runs N] [--baseline COMMIT|BINARY] [--threads N]
                        [--no-progress-groups] [CASE[=PEER_COMMAND]]...

Prints a Markdown table of median times and peak memory. With no CASE it runs them all:
${order[*]}

--baseline runs each case with another build too. A commit is built first, as in
    scripts/bench.sh --baseline 0dacb30 maglev
A peer's command is run by bash in a scratch folder, so name it by its full path, as in
    scripts/bench.sh --no-progress-groups vehicle=\$HOME/scots/vehicle
It needs bash 5 and GNU time.
END
}

order=()
declare -A arguments
define() { order+=("$1"); arguments[$1]=${*:2}; }
define vehicle        configs/vehicle.ron
define vehicle-0.1    configs/vehicle.ron --set eta=0.1
define vehicle-0.02   configs/vehicle.ron --set eta=0.02
define aircraft-14    configs/aircraft.ron --set ceiling=14
define aircraft       configs/aircraft.ron
define dcdc           configs/dcdc.ron
define engine         configs/engine.ron
define robot-5        configs/cleaning_robot_five_rooms.ron
define cruise         configs/cruise_control.ron
define pendulum       configs/pendulum.ron
define crane          configs/crane.ron
define rover          configs/rover.ron
for name in attraction maglev consensus stirred_tank collision arm cart_pole; do
    define "$name" "scripts/cases/$name.ron"
done
define tanks          configs/tanks.ron
define pendulum_cost  configs/pendulum_cost.ron
define cart_pole_cost scripts/cases/cart_pole_cost.ron
define vehicle-0.0088 configs/vehicle.ron --set eta=0.0088
define upright-0.004  scripts/cases/upright.ron --set eta=0.004
define upright        scripts/cases/upright.ron
define consensus-4    scripts/cases/consensus_of_four.ron

runs=7 other_runs=3 baseline='' flags=() cases=()
while (($#)); do
    case $1 in
        --runs | --other-runs | --threads)
            [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || { echo "$1 takes a positive number" >&2; exit 2; }
            case $1 in --runs) runs=$2 ;; --other-runs) other_runs=$2 ;; *) flags+=("$1" "$2") ;; esac
            shift
            ;;
        --baseline)
            baseline=${2:?--baseline takes a commit or a binary}
            shift
            ;;
        --no-progress-groups) flags+=("$1") ;;
        -h | --help) usage; exit ;;
        *)
            [[ -v arguments[${1%%=*}] ]] || { echo "unknown case: $1" >&2; usage >&2; exit 2; }
            cases+=("$1")
            ;;
    esac
    shift
done
((${#cases[@]})) || cases=("${order[@]}")

root=$(cd "$(dirname "$0")/.." && pwd)
target=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-$root/target}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
build() { cargo build --quiet --release --manifest-path "$1/Cargo.toml" --bin modetarget --target-dir "$2"; }
build "$root" "$target"
if [[ -f $baseline ]]; then
    baseline=$(realpath "$baseline")
elif [[ $baseline ]]; then
    home=$target/baseline-$(git -C "$root" rev-parse --short "$baseline^{commit}")
    [[ -f $home/Cargo.toml ]] || { mkdir -p "$home" && git -C "$root" archive "$baseline" | tar -x -C "$home"; }
    build "$home" "$home/target"
    baseline=$home/target/release/modetarget
fi
cd "$scratch"

# Appends the microseconds and the peak KiB of one run to the series $1.
measure() {
    local series=$1 start end
    shift
    start=${EPOCHREALTIME/./}
    env time --format %M --output memory "$@" >"$series.out" 2>errors || { cat errors >&2; return 1; }
    end=${EPOCHREALTIME/./}
    echo "$((end - start)) $(<memory)" >>"$series.runs"
}

synth() {
    measure "$1" "$2" synth "$root/${own[0]}" "${own[@]:1}" "${flags[@]}" --json -o controller.mtc && rm controller.mtc
}

# The median time and memory of a series, or zeros if it was not run.
medians() {
    [[ -f $1.runs ]] || { echo 0 0; return; }
    for column in 1 2; do
        cut -d' ' -f"$column" "$1.runs" | sort -n |
            awk '{ v[NR] = $1 } END { printf "%f ", (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
    done
}

winning() { sed -nE 's/.*"winning": *([0-9]+).*/\1/p' "$1.out" 2>/dev/null | grep . || echo 0; }

echo "| case | winning | time | memory | against | its winning | its time | its memory | speed | memory |"
echo "| --- | ---: | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |"
for request in "${cases[@]}"; do
    name=${request%%=*}
    read -ra own <<<"${arguments[$name]}"
    rm -f ./*.runs ./*.out
    for ((run = 0; run < runs; run++)); do
        synth own "$target/release/modetarget"
        ((run < other_runs)) || continue
        # The baseline may refuse a case that it cannot fit.
        if [[ $baseline ]]; then synth baseline "$baseline" || true; fi
        if [[ $request == *=* ]]; then measure peer bash -c "${request#*=}"; fi
    done
    others=$(for other in baseline peer; do [[ ! -f $other.runs ]] || echo "$other"; done)
    for other in ${others:-nothing}; do
        echo "$name $(winning own) $(medians own) $other $(winning "$other") $(medians "$other")" | awk '
            function time(us) { return us == 0 ? "" : us < 1e6 ? sprintf("%.0f ms", us / 1e3) : sprintf("%.3g s", us / 1e6) }
            function size(kib) { return kib == 0 ? "" : sprintf(kib < 10240 ? "%.1f MiB" : "%.0f MiB", kib / 1024) }
            function ratio(a, b) { return a * b == 0 ? "" : sprintf(a / b < 100 ? "%.3g×" : "%.0f×", a / b) }
            BEGIN { OFS = " | " }
            { print "| " $1, $2, time($3), size($4), $7 == 0 ? "" : $5, $6 == 0 ? "" : $6, time($7), size($8), ratio($7, $3), ratio($4, $8) " |" }'
    done
done
