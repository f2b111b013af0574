# SPDX-License-Identifier: GPL-2.0-or-later
"""Builds the manual: sphinx-build Documentation OUTPUT."""

from pathlib import Path

project: str = "usb_f_uac3"
release: str = (Path(__file__).parent.parent / "VERSION").read_text().strip()
highlight_language: str = "none"
html_show_copyright: bool = False
