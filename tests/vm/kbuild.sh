# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Builds modules in a copy of the sources, since Kbuild writes beside them.

# copy_sources FOLDER: by content, so that only what changed gets a new time
# and is rebuilt. What is excluded here, the build's products, is left alone.
copy_sources() {
	mkdir -p "$1"
	rsync -rc --delete --exclude=.git --exclude='*.mod.c' --include='*/' \
		--include='*.[ch]' --include=Kbuild --include=Makefile --include=/VERSION \
		--exclude='*' "$SRC/" "$1/"
}

# kbuild KERNEL FOLDER [ARGUMENT...]: without BTF, which would need pahole.
kbuild() {
	make -s -j"$(nproc)" -C "$CACHE/$1/build" "M=$2" CONFIG_DEBUG_INFO_BTF_MODULES= \
		"${@:3}" modules
}
