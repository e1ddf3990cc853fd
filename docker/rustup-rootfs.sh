#!/bin/sh
# Usage: rustup-rootfs.sh NAME DIR
# Fills DIR with a snapshot of an installed rustup toolchain, and with the shell and the system
# libraries of this Linux machine that it needs.
set -eu
name=$1
root=$2
rustc=$(RUSTUP_AUTO_INSTALL=0 rustup which --toolchain "$name" rustc)
sysroot=$("$rustc" --print sysroot)
host=$("$rustc" -vV | sed -n 's/^host: //p')

copy_libraries() {
    ldd "$1" | sed -n 's/^[^/]*\(\/.*\) (0x.*/\1/p' | while IFS= read -r library; do
        case $library in "$sysroot"/*) continue ;; esac
        mkdir -p "$root$(dirname "$library")"
        cp -L "$library" "$root$library"
    done
}

prefix=$root/usr/local
mkdir -p "$prefix/bin" "$prefix/lib/rustlib/$host" "$root/bin" "$root/tmp"
cp -L "$rustc" "$prefix/bin/rustc"
cp -P "$sysroot"/lib/*.so* "$prefix/lib/"
cp -RL "$sysroot/lib/rustlib/$host/lib" "$prefix/lib/rustlib/$host/"
copy_libraries "$rustc"
for tool in sh cat head mkdir mkfifo rm wc; do
    cp -L "$(command -v "$tool")" "$root/bin/$tool"
    copy_libraries "$root/bin/$tool"
done
chmod -R a+rX "$root"
chmod 1777 "$root/tmp"
