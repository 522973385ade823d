#!/bin/bash
# Runs the Slurm recipe of docs/large-terrain.md on a one-node cluster, and kills one of its tiles.
# As root, with slurmctld, slurmd, slurm-client, munge, iproute2 and gdal-bin installed:
#
#     tests/cluster/slurm.sh build/terralut
#
# The cluster has a network of its own, with only a loopback, and its daemons end with the script.
set -euo pipefail
if [ $$ != 1 ]; then
    exec unshare --net --uts --pid --mount-proc --kill-child "$0" "$@"
fi
terralut=$(realpath "$1")
page=$(realpath "$(dirname "$0")/../../docs/large-terrain.md")
work=$(mktemp -d)
trap '[ $? = 0 ] || tail -n 20 "$work"/*.log "$work"/logs/*; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

# await COMMAND...: until it succeeds, for two minutes at most.
await() {
    for _ in $(seq 600); do
        if "$@"; then return; fi
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

start_cluster() {
    hostname localhost
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the resolver finds no IPv4
    mungekey --create --keyfile munge.key
    munged --foreground --key-file "$work/munge.key" --socket "$work/munge" \
        --pid-file "$work/munged.pid" --seed-file "$work/munge.seed" 2> munged.log &
    export SLURM_CONF=$work/slurm.conf
    cat > slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
KillWait=2
NodeName=localhost CPUs=8 RealMemory=8192
PartitionName=all Nodes=localhost Default=YES
END
    mkdir state spool
    await test -S munge
    slurmctld -D 2> slurmctld.log &
    slurmd -D 2> slurmd.log &
    await is_idle
    ss -Hltn | awk '{ print "listening on", $4 } $4 !~ /^127\./ { exit 1 }'
}

is_idle() { [ "$(sinfo -h -o %t 2> /dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }

# block TEXT: the page's first block of code that holds it.
block() {
    awk -v text="$1" '/^```/ { if (index(code, text)) { printf "%s", code; exit }
                               inside = !inside; code = ""; next }
                      inside { code = code $0 "\n" }' "$page"
}

# 60 x 40 km in 6 tiles, whose edges fall inside cells.
make_terrain() {
    awk 'BEGIN { print "ncols 857\nnrows 571\nxllcorner 400000\nyllcorner 5100000\ncellsize 70"
        for (y = 0; y < 571; y++) for (x = 0; x < 857; x++)
            print 2000 + 900 * sin(x / 17 + sin(y / 23)) * cos(y / 13) + 60 * sin(x / 3 + y / 2) }' \
        > heights.asc
    gdal_translate -q -a_srs EPSG:32632 heights.asc heights.tif
    gdalbuildvrt -q alps.vrt heights.tif
    block '> extents.txt' | sed 's/580000/440000/; s/5280000/5120000/' | sh -e
}

# The first run of tile 3 is made slow, and halts once it has begun its file.
install_terralut() {
    mkdir bin
    cat > bin/terralut <<END
#!/bin/bash
if [ "\$SLURM_ARRAY_TASK_ID" != 3 ] || [ -e halted ]; then exec "$terralut" "\$@"; fi
"$terralut" "\$@" --resolution 5 --memory 200 &
until compgen -G 'parts/.*3.tif'; do sleep 0.05; done
kill -STOP \$! && touch halted
wait
END
    chmod +x bin/terralut
    PATH=$work/bin:$PATH
}

start_cluster
make_terrain
install_terralut
block '#SBATCH' > tile.sh

block 'wc -l <' | sh -e > submitted &
await test -e halted
scancel --signal=KILL --full "$(awk '{ print $NF; exit }' submitted)_3"
wait $! || echo "the first run failed, as it should"
await queue_is_empty
ls -A parts
[ ! -e parts/3.tif ]
[ ! -e mosaic.vrt ]

finished=$(stat -c '%n %y' parts/[12456].tif)
block 'missing=' | sh -e
[ "$(ls -A parts)" = "$(seq -f %g.tif 6)" ]
[ "$finished" = "$(stat -c '%n %y' parts/[12456].tif)" ]

"$terralut" render alps.vrt --sun 250,15 -o whole.tif
for picture in whole.tif mosaic.vrt; do
    gdal_translate -q -of ENVI -co INTERLEAVE=BSQ $picture "${picture%.*}.raw"
done
cmp whole.raw mosaic.raw
echo "Tile 3 ran again alone, and the mosaic equals one run in all $(stat -c %s whole.raw) bytes."
