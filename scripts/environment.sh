# Sourced by the scripts beside it. Sets $root and $venv, and builds .venv from the lock file
# on first use and whenever the dependencies change.
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
venv=$root/.venv

find_python() {
    local name
    for name in ${PYTHON:-} python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "pareto needs Python 3.11 or later. Install it, or name it in \$PYTHON." >&2
    return 2
}

wanted="$root $(cat "$root/requirements.lock" "$root/pyproject.toml" | cksum)"
is_installed() { [ "$(cat "$venv/installed" 2>/dev/null)" = "$wanted" ]; }

if ! is_installed; then
    (
        if command -v flock >/dev/null; then flock 9; fi
        if is_installed; then exit; fi
        python=$(find_python)
        echo "Setting up $venv. This takes a few minutes, once."
        "$python" -m venv --clear "$venv"
        pip=("$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-deps)
        "${pip[@]}" --requirement "$root/requirements.lock"
        "${pip[@]}" --editable "$root"
        # Compiling the kernels now spares the first commands the wait.
        run=("$venv/bin/python" -P -c)
        "${run[@]}" 'import pareto as p; p.evolve("mixed", generations=1); p.evolve("retrofit", generations=1)' &
        "${run[@]}" 'import pareto.solvers.branch_and_bound.driver as d, pareto; d.load(); pareto.sweep("mixed")'
        wait $!
        echo "$wanted" >"$venv/installed"
    ) 9>"$root/.venv.lock" >&2 </dev/null
fi
