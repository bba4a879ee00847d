# Sourced by the scripts that build an environment. Sets $root, and defines how to find Python and uv.
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)

# uv leaves bytecode to the first import. If Python may not keep it, every run takes seconds longer.
unset PYTHONDONTWRITEBYTECODE

# find_python [NAME...]: the path of the first Python that is new enough.
find_python() {
    local name test='import sys; sys.version_info < (3, 11) and sys.exit(1); print(sys.executable)'
    for name in ${PYTHON:+"$PYTHON"} "$@" python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$name" -c "$test" 2>/dev/null; then return; fi
    done
    echo "pareto needs Python 3.11 or later. Install it, or name it in \$PYTHON." >&2
    return 2
}

# new_environment PYTHON FOLDER: an empty environment, and a function `uv` to fill it with.
new_environment() {
    "$1" -m venv --clear --without-pip "$2" && find_uv "$1" "$2"
}

# find_uv PYTHON FOLDER: takes the uv on the path, or else has pip fetch one into that environment.
find_uv() {
    local python=$1
    if ! uv_program=$(type -P uv); then
        uv_program=$2/installer/bin/uv
        if [ ! -x "$uv_program" ]; then
            if ! "$python" -c 'import pip' 2>/dev/null; then
                python=$2/bin/python
                "$python" -m ensurepip >/dev/null || return
            fi
            PIP_REQUIRE_VIRTUALENV=0 PIP_ROOT_USER_ACTION=ignore PIP_DISABLE_PIP_VERSION_CHECK=1 \
                "$python" -m pip install --quiet --no-user --no-compile --only-binary :all: \
                --target "$2/installer" uv==0.13.15 || return
        fi
    fi
    pip_settings=$("$python" -m pip config list 2>/dev/null) || true
}

# pip_setting NAME: the words that pip takes for it, one a line. The last section wins.
pip_setting() {
    local section
    for section in global install :env:; do
        sed -n "s/^$section\.$1='\(.*\)'\$/\1/p" <<<"$pip_settings"
    done | tail -n 1 | awk '{ gsub(/\\n/, " "); for (k = 1; k <= NF; k++) print $k }'
}

# pip_places NAME: the same without folders that do not exist, which pip ignores and uv does not.
pip_places() {
    local place
    pip_setting "$1" | while read -r place; do
        if [[ $place == http*://* || -e ${place#file://} ]]; then echo "$place"; fi
    done
}

# uv does not read pip's settings, so this hands them over. Variables that are set already win.
uv() (
    offer() { if [ -n "$2" ] && [ -z "${!1:-}" ]; then export "$1=$2"; fi; }
    offer UV_INDEX_URL "$(pip_setting index-url)"
    offer UV_EXTRA_INDEX_URL "$(pip_places extra-index-url | paste -sd ' ' -)"
    offer UV_FIND_LINKS "$(pip_places find-links | paste -sd , -)"
    offer UV_INSECURE_HOST "$(pip_setting trusted-host | paste -sd ' ' -)"
    offer SSL_CERT_FILE "$(pip_setting cert | paste -sd ' ' -)"
    offer SSL_CLIENT_CERT "$(pip_setting client-cert | paste -sd ' ' -)"
    offer ALL_PROXY "$(pip_setting proxy)"
    # As pip does, it looks in all of pip's indexes, and not only in the first that knows a name.
    offer UV_INDEX_STRATEGY "$(pip_places extra-index-url | sed -n '1s/.*/unsafe-best-match/p')"
    case $(pip_setting no-index) in 1 | [Tt]rue | yes | on) set -- "$@" --no-index ;; esac
    exec "$uv_program" "$@"
)
