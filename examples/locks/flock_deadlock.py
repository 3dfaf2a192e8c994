"""Makes a real deadlock of flock(2) holders, asks dfvs-break whom to end, and runs the command that it suggests.

Three reports share a lock on the data and each want their own output file. A backup holds all three outputs and wants
the data to itself. Ending the reports would cost three jobs; ending the backup costs one. Needs Linux.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

JOB = """
import fcntl, sys
mode, wanted, *held = sys.argv[1:]
files = [open(name, "a") for name in held]
for file in files:
    fcntl.flock(file, getattr(fcntl, mode))
print(flush=True)
sys.stdin.read()  # until every job holds its first locks
fcntl.flock(open(wanted, "a"), fcntl.LOCK_EX)
"""


def start(folder, *arguments):
    job = subprocess.Popen(
        [sys.executable, "-c", JOB, *arguments], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    job.stdout.readline()
    return job


def waiting_pids():
    return {int(line.split()[5]) for line in Path("/proc/locks").read_text().splitlines() if "->" in line}


def dfvs_break(*flags):
    command = [sys.executable, "-m", "dfvs_break", "locks", "/proc/locks", *flags]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout


def resolve(jobs):
    pids = {job.pid for job in jobs.values()}
    for job in jobs.values():
        job.stdin.close()
    while not pids <= waiting_pids():
        time.sleep(0.05)

    print(dfvs_break())
    for victim in json.loads(dfvs_break("--format", "json"))["victims"]:
        if int(victim["id"]) in pids:  # leave any other deadlock on this machine alone
            subprocess.run(victim["end"][0]["statement"], shell=True, check=True)

    codes = {name: job.wait(timeout=60) for name, job in jobs.items()}
    print(f"Ended: {', '.join(name for name in jobs if codes[name])}.", end=" ")
    print(f"Finished: {', '.join(name for name in jobs if not codes[name])}.")


def main():
    with tempfile.TemporaryDirectory() as folder:
        reports = ["report-1", "report-2", "report-3"]
        jobs = {"backup": start(folder, "LOCK_EX", "data", *reports)}
        jobs |= {name: start(folder, "LOCK_SH", name, "data") for name in reports}
        try:
            resolve(jobs)
        finally:
            for job in jobs.values():
                job.kill()


if __name__ == "__main__":
    main()
