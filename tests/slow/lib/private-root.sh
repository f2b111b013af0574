# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# A throw-away view of this machine, in which to install for real. Writes go to
# memory, the checkout is hidden, and the only kernel is the cache's stock one.
# The caller is root and has a mount namespace of its own.

# root_create FOLDER KERNEL: sets $root and $release.
root_create() {
	local modules

	layers=$1/layers root=$1/root release=$(cat "$CACHE/$2/release")
	mkdir -p "$layers" "$root"
	mount -t tmpfs layers "$layers"
	mkdir "$layers"/{changes,work,modules,dkms}
	mount -t overlay root -o "lowerdir=/,upperdir=$layers/changes,workdir=$layers/work" "$root"
	mount -t proc proc "$root/proc"
	mount --rbind /dev "$root/dev"
	mount -t tmpfs run "$root/run"
	mount -t tmpfs tmp "$root/tmp"
	mkdir -p "$root"{"$SRC","$CACHE/$2",/usr/lib/modules}
	mount -t tmpfs checkout "$root$SRC"
	mkdir -p "$root$CACHE/$2"
	mount --bind -o ro "$CACHE/$2" "$root$CACHE/$2"
	mount --bind "$layers/modules" "$root/usr/lib/modules"
	mount --bind "$layers/dkms" "$root/var/lib/dkms"

	# Only the modules that guests use, since depmod would read thousands otherwise.
	modules=$layers/modules/$release
	mkdir -p "$modules/kernel"
	cp "$CACHE/$2"/plain/*.ko "$modules/kernel"
	touch "$modules"/modules.{order,builtin,builtin.modinfo}
	ln -s "$CACHE/$2/build" "$modules/build"
	inside depmod "$release"
}

# inside COMMAND...
inside() {
	env -i LC_ALL=C HOME=/tmp PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
		${OMP_NUM_THREADS:+"OMP_NUM_THREADS=$OMP_NUM_THREADS"} chroot "$root" "$@"
}

# Lists what differs from the machine, but for the databases of dpkg, man and DKMS.
root_changes() (
	cd "$layers" || exit
	find changes modules dkms \( ! -type d -o -iname '*uac3*' \) |
		grep -vE '^(changes/var/(cache|lib/dpkg|log)/|dkms/mok\.)' | sort
	grep -l uac3 modules/*/modules.* changes/var/lib/dpkg/statu[s] /dev/null || true
)
