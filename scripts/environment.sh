# Sourced by the scripts beside it. Sets $root and $venv, and builds .venv from a lock file on first
# use and whenever the dependencies change. Set pareto_use=test before, to add the test tools.
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/installer.sh"
venv=$root/.venv
pareto_use=${pareto_use:-run}

# The file `installed` is written last, and says which dependencies are there, and for which use.
wanted="$root $(cat "$root"/requirements{,-test}.lock "$root/pyproject.toml" | cksum)"
is_installed() {
    local found
    [ -x "$venv/bin/python" ] && read -r found 2>/dev/null <"$venv/installed" &&
        [[ $found == "$wanted $1" || $found == "$wanted test" ]]
}

install_for() {
    local lock=$root/requirements.lock
    if [ "$1" = test ]; then lock=$root/requirements-test.lock; fi
    if is_installed run; then
        rm "$venv/installed" && find_uv "$python" "$venv" || return
    else
        rm -f "$venv/installed" && new_environment "$python" "$venv" || return
    fi
    # pip is there for the libraries that a user's own model imports.
    uv pip install --quiet --python "$venv/bin/python" --no-deps \
        --requirement "$lock" --editable "$root" pip && echo "$wanted $1" >"$venv/installed"
}

set_up() {
    local python complaint doing="Setting up $venv, once" started=$SECONDS
    if command -v flock >/dev/null && ! flock -n 9; then
        echo "Waiting for another run, which is setting up $venv."
        flock 9
    fi
    if is_installed "$1"; then return; fi
    python=$(find_python) || exit
    if is_installed run; then
        doing="Adding the test tools to $venv"
    elif [ -d "$venv" ] && [ ! -e "$venv/installed" ]; then
        doing="The last set-up did not finish. Setting up $venv again"
    fi
    trap 'echo "interrupted. The next run repairs it."; exit 130' INT TERM
    printf '%s ... ' "$doing"
    if ! complaint=$(install_for "$1" 2>&1); then
        echo "failed."
        tail -n 8 <<<"$complaint"
        echo "The packages could not be installed. Check the network, the package index that" \
            "\`pip config list\` names, and the free disk space. Then run this again."
        exit 2
    fi
    echo "done in $((SECONDS - started)) s."
}

is_installed "$pareto_use" || (set_up "$pareto_use") 9>"$root/.venv.lock" >&2 </dev/null || exit
