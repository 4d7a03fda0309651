# shellcheck shell=bash
# Builds for Windows 7 and later, on Debian. The scripts source this from the root of the repository.
#
# Rust's ready-made library for Windows needs Windows 10. The one for Windows 7 is built from source,
# which a stable compiler does only with RUSTC_BOOTSTRAP.

. scripts/lib/debian.sh

windows_work=$PWD/target/windows

library_sources() {
    echo "$("${RUSTC:-rustc}" --print sysroot)/lib/rustlib/src/rust/library"
}

# Takes the sources from rustup or, where that has none to give, Debian's compiler with its own.
find_compiler() {
    local debian=$windows_work/debian library
    if [ ! -e "$debian/complete" ]; then
        if [ -d "$(library_sources)" ] || rustup component add rust-src; then return; fi
        echo "rustup has no rust-src; using Debian's compiler" >&2
        as_root apt-get update -qq
        library=$(dependency libstd-rust-web-dev libstd-rust-web-)
        unpack_packages "$debian" rustc-web rust-web-src libstd-rust-web-dev "$library" \
            "$(dependency "$library" libllvm)"
        touch "$debian/complete"
    fi
    export RUSTC=$debian/usr/bin/rustc RUSTDOC=$debian/usr/bin/rustdoc
    LD_LIBRARY_PATH=$debian/usr/lib:$debian/usr/lib/$(uname -m)-linux-gnu
    export LD_LIBRARY_PATH
}

# windows_cargo x86_64|i686 COMMAND [ARGUMENT...] runs a command of cargo for that processor.
windows_cargo() (
    local processor=$1 command=$2 object
    shift 2
    local target=$processor-win7-windows-gnu objects=$windows_work/startup/$processor
    install_packages "gcc-mingw-w64-${processor/_/-}-win32"
    find_compiler
    export RUSTC_BOOTSTRAP=1
    # Every program is linked between these two, which cargo leaves out of the library that it builds.
    mkdir -p "$objects"
    for object in rsbegin rsend; do
        "${RUSTC:-rustc}" --target "$target" --emit=obj -O -o "$objects/$object.o" \
            "$(library_sources)/rtstartup/$object.rs"
    done
    RUSTFLAGS="-L native=$objects" RUSTDOCFLAGS="-L native=$objects" cargo "$command" --locked \
        -Zbuild-std=std,panic_unwind --target "$target" --target-dir "$windows_work" "$@"
)

# windows_program x86_64|i686 debug|release prints where that build is.
windows_program() {
    echo "$windows_work/$1-win7-windows-gnu/$2/poletap.exe"
}

# check_imports x86_64|i686 debug|release fails if that build needs a DLL that Windows 7 does not bring.
check_imports() {
    local libraries
    libraries=$("$1-w64-mingw32-objdump" -p "$(windows_program "$1" "$2")" | sed -n 's/.*DLL Name: //p')
    grep -qix kernel32.dll <<<"$libraries"
    if grep -vixE '(advapi32|bcrypt|cfgmgr32|kernel32|msvcrt|ntdll|setupapi|user32|userenv|ws2_32)\.dll' <<<"$libraries"; then
        echo "poletap.exe needs the DLLs above" >&2
        return 1
    fi
}
