# Sourced in the checkout: makes two hosts, which are network namespaces joined by a veth pair, and enters a scratch
# folder. Needs root and Open MPI. Exits with 77 if the machine allows no namespaces.
hugoniot=$(realpath "${1:-${CARGO_TARGET_DIR:-target}/release/hugoniot}")
deck=$PWD/decks/sedov.toml
work=$(mktemp -d)
prefix=hugoniot-$$

lose_host() {
    ip netns pids "$prefix-$1" 2>/dev/null | xargs -r kill -KILL 2>/dev/null || true
}

clean_up() {
    for host in 1 2; do
        lose_host $host
        ip netns delete "$prefix-$host" 2>/dev/null || true
    done
    rm -rf "$work"
}
trap clean_up EXIT

fail() {
    cat "$work/log" >&2
    echo "two hosts: $1" >&2
    exit 1
}

if ! { ip netns add "$prefix-1" && ip netns add "$prefix-2" &&
    ip link add wire netns "$prefix-1" type veth peer name wire netns "$prefix-2"; }; then
    echo "two hosts: NOT RUN, as this machine does not allow network namespaces" >&2
    exit 77
fi
for host in 1 2; do
    ip -n "$prefix-$host" address add "10.77.0.$host/24" dev wire
    ip -n "$prefix-$host" link set wire up
    ip -n "$prefix-$host" link set lo up
done

# Stands in for ssh: its first word is the host's address.
cat >"$work/agent" <<EOF
#!/bin/bash
host=\${1##*.}
shift
exec ip netns exec "$prefix-\$host" unshare --uts bash -c "hostname host\$host; \$*"
EOF
chmod +x "$work/agent"
cd "$work"

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# Runs the program with so many ranks on each host, and keeps what it prints in `log`.
on_hosts() {
    local ranks=$1
    shift
    timeout 200 ./agent 10.77.0.1 "exec mpirun -np $((2 * ranks)) --host 10.77.0.1:$ranks,10.77.0.2:$ranks" \
        "--bind-to none --mca plm_rsh_agent $work/agent --mca pml ob1 --mca btl self,vader,tcp" \
        "--mca mpi_yield_when_idle 1 $(printf '%q ' "$hugoniot" "$@")" >log 2>&1
}
