#!/usr/bin/env bash
# Runs the quick study on a one-node Slurm of its own, on loopback, and compares the tables with a local run's.
# It needs root and Debian's slurm-wlm and munge. It uses none of the machine's own Slurm settings.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
export PATH="$root/.venv/bin:$PATH:/usr/sbin"
for tool in munged slurmctld slurmd sbatch; do
    command -v $tool >/dev/null || { echo "There is no $tool: apt install slurm-wlm munge" >&2; exit 1; }
done
[ "$(id -u)" = 0 ] || { echo "Slurm's daemons need root: sudo make test-slurm" >&2; exit 1; }

scratch=$(mktemp -d)
chmod 755 "$scratch"
daemons=()
finish() {
    status=$?
    [ $status = 0 ] || find "$scratch" -name '*.log' -not -path '*/logs/*' -exec tail -v -n 15 {} + >&2
    [ $status = 0 ] || timeout 10 scancel --user root || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$scratch"
}
trap finish EXIT

read -r controller_port node_port < <(python -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(one.getsockname()[1] for one in sockets))')
mkdir "$scratch/state" "$scratch/spool"
export SLURM_CONF="$scratch/slurm.conf"
cat > "$SLURM_CONF" <<END
ClusterName=relest
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=all Nodes=localhost Default=YES State=UP
END

# Snakemake drops the SLURM_ variables inside a job, where a real cluster has its settings in /etc.
mkdir "$scratch/bin"
printf '#!/bin/sh\nSLURM_CONF="%s" exec "%s" "$@"\n' "$SLURM_CONF" "$(command -v srun)" > "$scratch/bin/srun"
chmod +x "$scratch/bin/srun"
PATH="$scratch/bin:$PATH"

(umask 077 && head -c 128 /dev/urandom > "$scratch/munge.key")
munged --foreground --force --socket "$scratch/munge.socket" --key-file "$scratch/munge.key" \
    --pid-file "$scratch/munged.pid" --seed-file "$scratch/munged.seed" > "$scratch/munged.log" 2>&1 &
daemons+=($!)
await() { for _ in $(seq 60); do eval "$1" && return; sleep 0.5; done; echo "Gave up waiting for: $1" >&2; exit 1; }
await '[ -S "$scratch/munge.socket" ]'
slurmctld -D > "$scratch/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost > "$scratch/slurmd.log" 2>&1 &
daemons+=($!)
await '[ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]'

cd "$root"
timeout 1500 snakemake --profile profiles/slurm --configfile config/quick.yaml --directory "$scratch/cluster" \
    --slurm-no-account --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 \
    --seconds-between-status-checks 2 > "$scratch/cluster.log" 2>&1
snakemake --cores 2 --configfile config/quick.yaml --directory "$scratch/local" > "$scratch/local.log" 2>&1

jobs=$(squeue --noheader --states COMPLETED | wc -l)
rules=$(find "$scratch/cluster/logs/times" -name '*.tsv' | wc -l)
tables=$(find "$scratch/cluster/results" -name '*.csv' | wc -l)
[ "$jobs" -gt 0 ] && [ "$jobs" -lt "$rules" ] && [ "$tables" -gt 0 ] || { echo "Slurm ran $jobs jobs for $rules" >&2; exit 1; }
diff --recursive --exclude '*.png' --exclude '*.pdf' --exclude .snakemake_timestamp --exclude report.html \
    "$scratch/local/results" "$scratch/cluster/results"
echo "Slurm ran $rules steps in $jobs jobs, and all $tables tables equal the local run's."
