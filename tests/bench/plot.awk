# SPDX-License-Identifier: GPL-2.0-or-later
# Draws a bar chart as SVG from "KEY VALUE" lines: -v plot=instructions|interrupts

BEGIN {
	LEFT = 150; LONGEST = 380; BAR = 14
	kinds = split("uac3 uac2 floor", kind, " ")
	name["uac3"] = "usb_f_uac3"; colour["uac3"] = "#0072b2"
	name["uac2"] = "f_uac2"; colour["uac2"] = "#e69f00"
	name["floor"] = "floor"; colour["floor"] = "#999999"
}

{ figure[$1] = $2 }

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

function add_both_ways(title, key) {
	add_group(title ", OUT", key "/out")
	add_group(title ", IN", key "/in")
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
		text(LEFT + width + 5, y + BAR - 4, figure[key] " " name[kind[i]])
		y += BAR
	}
	y += BAR / 2
}

END {
	if (plot == "instructions") {
		text(10, 18, "Instructions per completed request")
		add_both_ways("stereo, 125 us", "request/plain/stereo")
		add_both_ways("stereo, 1 ms", "request/plain/stereo-1ms")
		add_both_ways("8 channels", "request/plain/8ch")
	} else {
		text(10, 18, "Controller interrupts per second where no_interrupt is honoured")
		add_both_ways("stereo, 125 us", "interrupts/dwc3/stereo")
	}
	y = 30
	for (group = 1; group <= groups; group++)
		draw_group(group)

	printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"640\" height=\"%d\" ", y
	print "font-family=\"sans-serif\" font-size=\"12\">"
	print "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>"
	printf "%s</svg>\n", body
}
