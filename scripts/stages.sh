# Sourced by scripts that run in stages: times each, and prints the times at the end, also after a failure.

stage_times=()

# stage NAME COMMAND...
stage() {
    local start=$SECONDS
    echo "==== $1" >&2
    "${@:2}"
    stage_times+=("$(printf '%6d s  %s' $((SECONDS - start)) "$1")")
}

print_stage_times() {
    printf '%s\n' "${stage_times[@]}" >&2
    printf '%6d s  in all\n' $SECONDS >&2
}
trap print_stage_times EXIT
