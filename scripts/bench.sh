#!/usr/bin/env bash
# Times whole `modetarget synth` processes, alone or in turn with a peer.
set -euo pipefail
export LC_ALL=C

usage() {
    cat <<END
Usage: scripts/bench.sh [--runs N] [--peer-runs N] [CASE[=PEER_COMMAND]]...

Prints a Markdown table of median times and peak memory. With no CASE it runs them all:
${order[*]}

A peer's command is run by bash in a scratch folder, so name it by its full path, as in
    scripts/bench.sh vehicle=\$HOME/scots/vehicle
It needs bash 5 and GNU time.
END
}

order=()
declare -A arguments with_groups
# The peers that have no progress groups are compared without them, which is the same work.
define() { order+=("$1"); with_groups[$1]=$2; arguments[$1]=${*:3}; }
define vehicle      no  vehicle.ron
define vehicle-0.1  no  vehicle.ron --set eta=0.1
define vehicle-0.02 no  vehicle.ron --set eta=0.02
define aircraft-14  no  aircraft.ron --set ceiling=14
define aircraft     no  aircraft.ron
define dcdc         no  dcdc.ron
define engine       no  engine.ron
define robot-5      yes cleaning_robot_five_rooms.ron
define cruise       yes cruise_control.ron
define pendulum     yes pendulum.ron
define crane        no  crane.ron
define rover        no  rover.ron

runs=7 peer_runs=3 cases=()
while (($#)); do
    case $1 in
        --runs | --peer-runs)
            [[ ${2:-} =~ ^[1-9][0-9]*$ ]] || { echo "$1 takes a positive number" >&2; exit 2; }
            if [[ $1 == --runs ]]; then runs=$2; else peer_runs=$2; fi
            shift
            ;;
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
cargo build --quiet --release --manifest-path "$root/Cargo.toml" --bin modetarget
binary=${CARGO_TARGET_DIR:-$root/target}/release/modetarget
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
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
    local series=$1 threads=$2 groups=$3 flags=()
    [[ $groups == yes ]] || flags=(--no-progress-groups)
    measure "$series" "$binary" synth "$root/configs/${own[0]}" "${own[@]:1}" "${flags[@]}" \
        --threads "$threads" --json -o controller.mtc
    rm controller.mtc
}

# The median of column $2 of a series, or 0 if it was not run.
median() {
    [[ -f $1.runs ]] || { echo 0; return; }
    cut -d' ' -f"$2" "$1.runs" | sort -n | awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

echo "| case | winning | two threads | one thread | with groups | memory | peer | peer's memory | speed | speed, one thread | memory ratio |"
echo "| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |"
for request in "${cases[@]}"; do
    name=${request%%=*}
    read -ra own <<<"${arguments[$name]}"
    rm -f ./*.runs
    for ((run = 0; run < runs; run++)); do
        synth two 2 "${with_groups[$name]}"
        synth one 1 "${with_groups[$name]}"
        [[ ${with_groups[$name]} == yes ]] || synth groups 2 yes
        if [[ $request == *=* ]] && ((run < peer_runs)); then measure peer bash -c "${request#*=}"; fi
    done
    winning=$(sed -nE 's/.*"winning": *([0-9]+).*/\1/p' two.out)
    echo "$name $winning $(median two 1) $(median one 1) $(median groups 1) $(median two 2) $(median peer 1) $(median peer 2)" | awk '
        function time(us) { return us == 0 ? "" : us < 1e6 ? sprintf("%.0f ms", us / 1e3) : sprintf("%.3g s", us / 1e6) }
        function size(kib) { return kib == 0 ? "" : sprintf(kib < 10240 ? "%.1f MiB" : "%.0f MiB", kib / 1024) }
        function ratio(format, a, b) { return a == 0 ? "" : sprintf(format, a / b) }
        BEGIN { OFS = " | " }
        { print "| " $1, $2, time($3), time($4), time($5), size($6), time($7), size($8),
                ratio("%.0f×", $7, $3), ratio("%.0f×", $7, $4), ratio("1/%.0f", $8, $6) " |" }'
done
