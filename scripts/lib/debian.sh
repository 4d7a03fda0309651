# shellcheck shell=bash
# Gets Debian's packages. The scripts source this from the root of the repository.

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing.
install_packages() {
    local package missing=()
    for package in "$@"; do
        [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# unpack_packages FOLDER PACKAGE... is for packages that would displace others if they were installed.
unpack_packages() {
    local folder=$1 package
    shift
    mkdir -p "$folder/downloads"
    (cd "$folder/downloads" && apt-get download -qq "$@")
    for package in "$folder"/downloads/*.deb; do
        dpkg-deb --extract "$package" "$folder"
    done
    rm -r "$folder/downloads"
}

# dependency PACKAGE PREFIX prints the first of its dependencies whose name starts so.
dependency() {
    apt-cache depends "$1" | awk -v prefix="$2" \
        '$1 == "Depends:" && index($2, prefix) == 1 && !found++ { print $2 }'
}
