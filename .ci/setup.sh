# shellcheck shell=bash
# Sourced by the checks, from the project's root, to find the binary and install what they need.

# The checks use the binary that `cargo test` has built. It asserts its deltas and checks its
# arithmetic, and a release build would add ten minutes. CONVENE_BINARY names another.
# shellcheck disable=SC2034
convene=$(realpath --canonicalize-missing "${CONVENE_BINARY:-target/debug/convene}")

# Installs the Debian packages that are missing.
need_debian() {
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update --quiet
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install --quiet --yes --no-install-recommends "${missing[@]}"
}

# Installs Python packages into a virtual environment, and puts it first on the PATH.
# CONVENE_VENV names an environment to use in place of target/venv.
need_python() {
    local venv=${CONVENE_VENV:-$PWD/target/venv}
    if [[ ! -x $venv/bin/pip ]]; then
        python3 -c 'import ensurepip' 2>/dev/null || need_debian python3 python3-venv
        python3 -m venv "$venv"
    fi
    export PATH=$venv/bin:$PATH
    (($# == 0)) || pip install --quiet --disable-pip-version-check "$@"
}

# Installs the packages of .ci/web.
need_node() {
    command -v npm >/dev/null || need_debian nodejs npm
    npm ci --prefix .ci/web --ignore-scripts --no-audit --no-fund --silent
}
