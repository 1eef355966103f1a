"""Sweeps the thickness of a coating, and plots how much light it lets into the glass.

    python3 examples/sweep.py [PROGRAM]    # needs matplotlib; writes coating.png
"""

import json
import subprocess
import sys

import matplotlib.pyplot as plt


def main() -> None:
    program = sys.argv[1] if len(sys.argv) > 1 else "moltscope"
    over = "constants.thickness=0.04,0.0884,0.18"
    command = [program, "sweep", "quarter-wave-coating", "--over", over, "--json"]
    # Warnings and errors go to the terminal.
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    for entry in json.loads(output):
        run = entry["run"]
        spectrum = run["flux"]["into the glass"]["spectrum"]
        plt.plot(run["frequency"], spectrum, label=f"thickness {entry['value']}")
    plt.xlabel("frequency")
    plt.ylabel("transmitted power")
    plt.legend()
    plt.savefig("coating.png")


if __name__ == "__main__":
    main()
