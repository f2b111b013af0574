# SPDX-License-Identifier: GPL-2.0-or-later
# Draws a bar chart of the instructions as SVG, from "KEY VALUE" lines.

BEGIN {
	LEFT = 170; LONGEST = 340; BAR = 14
	kinds = split("uac3 uac2", kind, " ")
	name["uac3"] = "usb_f_uac3"; colour["uac3"] = "#0072b2"
	name["uac2"] = "f_uac2"; colour["uac2"] = "#e69f00"
}

{
	figure[$1] = $2
	# f_uac2 has no periods of 20 ms, so those are set against its longest.
	if (sub(/\/8ch\/uac2$/, "/8ch-20ms/uac2", $1))
		figure[$1] = $2
}

function text(x, baseline, words) {
	body = body sprintf("<text x=\"%d\" y=\"%d\">%s</text>\n", x, baseline, words)
}

function add_group(title, key, i) {
	titles[++groups] = title
	keys[groups] = key
	for (i = 1; i <= kinds; i++)
		if ((key "/" kind[i]) in figure && figure[key "/" kind[i]] > most)
			most = figure[key "/" kind[i]]
}

function add_formats(controller) {
	add_group(controller ", stereo", "all/" controller "/stereo")
	add_group(controller ", 8 channels", "all/" controller "/8ch")
	add_group(controller ", 8 channels, 20 ms", "all/" controller "/8ch-20ms")
}

function draw_group(group, i, key, width) {
	text(10, y + BAR - 3, titles[group])
	for (i = 1; i <= kinds; i++) {
		key = keys[group] "/" kind[i]
		if (!(key in figure))
			continue
		width = LONGEST * figure[key] / most
		body = body sprintf("<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
				    LEFT, y, width, BAR - 2, colour[kind[i]])
		text(LEFT + width + 5, y + BAR - 4, int(figure[key] / 1000 + 0.5) " " name[kind[i]])
		y += BAR
	}
	y += BAR / 2
}

END {
	text(10, 18, "All instructions of a duplex stream, in thousands per second")
	add_formats("plain")
	add_formats("dwc2")
	add_formats("dwc3")
	y = 30
	for (group = 1; group <= groups; group++)
		draw_group(group)

	printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"640\" height=\"%d\" ", y
	print "font-family=\"sans-serif\" font-size=\"12\">"
	print "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>"
	printf "%s</svg>\n", body
}
