# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=sh
# The job that gives the user a shell, as part of the first process.

mount_machine
echo "Linux $(uname -r), with tests/lib loaded. The machine's files are in /machine; exit powers off."
ENV=$SRC/tests/vm/guest/library.sh PS1='guest:\w# ' \
	setsid sh -c 'exec sh -i <>/dev/ttyS1 >&0 2>&0' || true
