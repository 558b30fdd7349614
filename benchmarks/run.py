"""`make bench`: prints the tables of docs/performance.md. Its argument is the peers' Python."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

import refusals

WORKERS = str(Path(__file__).with_name("workers.py"))
CGHA = str(Path(sys.executable).with_name("cgha"))
FORMULAS = {
    "ela4": "ijkl=jikl=klij",
    "ela5": "ijklm=jiklm=ijlkm",
    "ela6": "ijklmn=jiklmn=lmnijk",
    "ela8": "ijklmnop=jiklmnop=ijlkmnop=mnopijkl",
}
GROWTH = {
    2: ["ela4", "ela6", "ela8", "((ij)(klm)|(no)(pqr))", "(ijklm|nopqr)", "(ijklmn|opqrst)",
        "ijklmn|opqrst"],
    3: ["ela4", "ela6", "ela8", "(ijkl|mnop)", "((ij)(klm)|(no)(pqr))", "(ij)klm|nop"],
}  # fmt: skip


class Run(NamedTuple):
    seconds: float
    megabytes: float
    last_line: str

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(*command, repeat=3, status=0, **options):
    """The median wall time and peak memory of a whole process."""
    runs = []
    for _ in range(repeat):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, **options)
            _, code, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(code)
            if process.returncode != status:
                sys.exit(f"{' '.join(command)[:200]} exited with status {process.returncode}")
            output.seek(max(0, output.seek(0, os.SEEK_END) - 200))
            lines = output.read().decode(errors="replace").splitlines() or [""]
        runs.append(Run(seconds, usage.ru_maxrss / 1024, lines[-1]))
    return Run(*(median(column) for column in zip(*runs, strict=True)))


def table(title, header, rows):
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(
            f"| {' | '.join(str(cell).replace('|', chr(92) + '|') for cell in row)} |", flush=True
        )


def derive(model, dim, repeat=3):
    return measure(CGHA, "derive", model, "--dim", str(dim), "--format", "json", repeat=repeat)


def against_peers(peers):
    for model, formula in FORMULAS.items():
        ours, inner = derive(model, 3), measure(sys.executable, WORKERS, "cgha", model)
        others = [measure(peers, WORKERS, peer, formula) for peer in ("e3nn", "cuequivariance")]
        bare = " / ".join(f"{float(run.last_line):.2f}" for run in (inner, *others))
        yield model, ours, *others, f"{min(run.seconds for run in others) / ours.seconds:.1f}", bare


def same_subspaces(peers, folder):
    for model, formula in FORMULAS.items():
        subprocess.run([sys.executable, WORKERS, "basis", model, f"{folder}/ours.npz"], check=True)
        gap = float(
            measure(peers, WORKERS, "subspaces", formula, f"{folder}/ours.npz", repeat=1).last_line
        )
        if gap > 1e-6:
            sys.exit(f"the harmonic subspaces of {model} are not e3nn's: {gap}")
        yield model, f"{gap:.0e}"


def growth():
    for dim, models in GROWTH.items():
        for model in models:
            command = [
                CGHA,
                "derive",
                model,
                "--dim",
                str(dim),
                "--only",
                "structure",
                "--format",
                "json",
            ]
            about = json.loads(subprocess.check_output(command))
            order = sum(letter.isalpha() for letter in about["space"])
            yield f"`{model}`", f"{dim}D", order, about["dimension"], derive(model, dim, repeat=1)


def packed():
    for count in (10**6, 3 * 10**6, 10**7):
        run = measure(sys.executable, "-B", WORKERS, "packed", str(count), repeat=1)
        ours, copy = json.loads(run.last_line)
        yield (
            f"{count:,}",
            f"{ours * 1e3:.0f} ms",
            f"{copy * 1e3:.0f} ms",
            f"{ours / copy:.2f}",
            f"{run.megabytes:.0f} MB",
        )


def commands(folder):
    rows = (
        " ".join(str(200 * (i == j) + 3 * (i + 1) * (j + 1) % 17) for j in range(6))
        for i in range(6)
    )
    Path(folder, "c.txt").write_text("\n".join(rows))
    for line in (
        "derive ela6",
        "verify",
        "invariants ela6",
        "analyze c.txt",
        "analyze c.txt --plot c.png",
    ):
        yield f"`cgha {line}`", measure(CGHA, *line.split(), cwd=folder)
    models = json.loads(subprocess.check_output([CGHA, "models", "--format", "json"]))["models"]
    runs = {
        f"{model['name']} --dim {dim}": measure(
            CGHA, "classes", model["name"], "--dim", dim, repeat=1
        )
        for model in models
        for dim in "23"
    }
    slowest = max(runs, key=runs.get)
    yield f"`cgha classes`, the slowest of the catalogue: `{slowest}`", runs[slowest]
    yield "`make`, once installed", measure(sys.executable, "-m", "cgha.cli.regenerate", cwd=folder)

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (3 * 2**30, 3 * 2**30))

    runs = {}
    for limit in refusals.CASES:
        arguments = refusals.prepare(limit, Path(folder))
        runs[limit.what] = measure(CGHA, *arguments, repeat=1, status=2, cwd=folder, preexec_fn=cap)
    slowest = max(runs, key=runs.get)
    yield f"The slowest refusal, under a 3 GB cap: {slowest}", runs[slowest]


def main(peers):
    with tempfile.TemporaryDirectory() as folder:
        header = ["Model", "cgha", "e3nn", "cuequivariance", "Speed-up", "Without imports (s)"]
        table("Against the floating-point tools", header, against_peers(peers))
        table("The same subspaces", ["Model", "Largest gap"], same_subspaces(peers, folder))
        table("Growth", ["Law", "In", "Order", "Coefficients", "cgha"], growth())
        table(
            "Packed tensors", ["Tensors", "`decompose_packed`", "Copy", "Ratio", "Peak"], packed()
        )
        table("Other commands", ["Command", "cgha"], commands(folder))


if __name__ == "__main__":
    main(sys.argv[1])
