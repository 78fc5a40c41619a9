#!/bin/sh
# Runs a command with its output in a log, and prints the log if the command fails. One line shows
# the label and the progress that Ninja, CMake's makefiles or apt report, in tenths.
#
# usage: quietly.sh LABEL LOG COMMAND [ARGUMENT]...
set -eu
label=$1
log=$2
shift 2

show_progress() {
    shown=0
    while IFS= read -r line; do
        case $line in
        \[[0-9]*/*\]\ *) share=${line%%]*} && percent=$((100 * ${share#?})) ;; # [12/340] Building
        \[??[0-9]%\]\ *) share=${line%%\%*} && percent=$((${share#?})) ;;      # [ 12%] Building
        dlstatus:* | pmstatus:*) # pmstatus:gcc:12.3456:Unpacking gcc
            percent=$(echo "$line" | sed -n 's/.*:\([0-9]*\)[.,][0-9]*:.*/\1/p') ;;
        *) continue ;;
        esac
        if [ "${percent:-0}" -ge $((shown + 10)) ] && [ "$percent" -lt 100 ]; then
            shown=$((percent / 10 * 10))
            printf ' %d%%' $shown
        fi
    done
}

mkdir -p "$(dirname "$log")"
printf '%s:' "$label"
# A pipeline's status is its last command's, so the first one's comes back on descriptor 3.
exec 4>&1
status=$({ { "$@" 2>&1 3>&- 4>&- && echo 0 >&3 || echo $? >&3; } | tee "$log" | show_progress >&4; } 3>&1)
if [ "$status" = 0 ]; then
    echo " done"
else
    echo " FAILED"
    cat "$log" >&2
    exit "${status:-1}"
fi
