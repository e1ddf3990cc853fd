#!/bin/sh
# Usage: debian-rootfs.sh VERSION DIR
# Fills DIR with Debian's rustc VERSION, its libraries and a shell, from this machine's apt sources.
# apt runs on a private, empty state: it needs no root, installs nothing, and fetches every dependency.
set -eu
version=$1
root=$2
command -v apt-get >/dev/null || {
    echo "debian: toolchains need a Debian host. Elsewhere use image:rust:$version or rustup:NAME" >&2
    exit 3
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$root"
: > "$work/status"
cat > "$work/apt.conf" <<CONFIG
Dir::State::lists "$work/lists";
Dir::State::status "$work/status";
Dir::Cache "$work/cache";
Debug::NoLocking "true";
APT::Sandbox::User "$(id -un)";
APT::Install-Recommends "false";
Acquire::Languages "none";
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
CONFIG
private() { tool=$1; shift; "$tool" -c "$work/apt.conf" "$@"; }

# An unrelated source may be out of reach; a missing package is reported below.
private apt-get -qq update 2> "$work/update.log" || true

# Stable Debian carries newer compilers as rustc-web.
for flavour in "" -web; do
    exact=$(private apt-cache madison "rustc$flavour" |
        awk -v wanted="$version" 'index($3, wanted ".") == 1 || index($3, wanted "+") == 1 { print $3; exit }')
    [ -z "$exact" ] || break
done
if [ -z "$exact" ]; then
    cat "$work/update.log" >&2
    offered=$(private apt-cache madison rustc rustc-web | awk '/Packages$/ { sub(/\+.*/, "", $3); print $3 }' | sort -u | xargs)
    echo "apt offers no rustc $version; it offers: ${offered:-none}" >&2
    exit 3
fi

# rustc itself is fetched without its dependencies, which include a C toolchain that is not needed.
runtime="libstd-rust$flavour-$(echo "$exact" | cut -d. -f1,2)"
private apt-get -qq -y --download-only install busybox "$runtime=$exact" "libstd-rust$flavour-dev=$exact" >&2
(cd "$work/cache/archives" && private apt-get -qq download "rustc$flavour=$exact")
for package in "$work"/cache/archives/*.deb; do
    dpkg -x "$package" "$root"
done

mkdir -p "$root/bin" "$root/tmp"
[ -e "$root/bin/busybox" ] || ln -s ../usr/bin/busybox "$root/bin/busybox"
for applet in sh cat head mkdir mkfifo rm wc; do
    ln -s busybox "$root/bin/$applet"
done
# Without a merged /usr, newer releases keep the dynamic loader only under /usr.
for folder in lib lib64; do
    [ -e "$root/$folder" ] || ln -s "usr/$folder" "$root/$folder"
done
rm -rf "$root/usr/share/doc" "$root/usr/share/man"
chmod 1777 "$root/tmp"
