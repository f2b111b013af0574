// SPDX-License-Identifier: GPL-2.0-or-later
/* The test of streams with headers, such as those that HDCP protects. */

#include "../request.h"

#define HEADER_PRESENT		BIT(0)
#define SIP_DESCRIPTOR_SIZE	4
#define SUBHEADER_HDCP		1
#define PROTOCOL_HDCP		BIT(0)
#define HDCP_HEADER_TIME_US	512000
#define CAPTURE_US		600000

/* Returns whether the packet has an HDCP subheader. */
static bool check_packet(struct run *run, struct bytes packet)
{
	uint16_t flags = u16_at(packet, 0), length = u16_at(packet, 2);
	struct bytes header = after(packet, SIP_DESCRIPTOR_SIZE);
	bool hdcp = false;

	expect_equal(run, "6", "wFlags bits 15..3", flags >> 3, 0);
	expect_at_least(run, "7", "wFlags bits 2..0", flags & 7, 1);
	if (!expect_between(run, "8", "wHeaderLength", length, flags & HEADER_PRESENT,
			    header.length))
		return false;

	for (header.length = length; header.length;) {
		struct bytes subheader;

		if (!expect_between(run, "10", "wLength of a subheader", u16_at(header, 0), 4,
				    header.length))
			break;
		subheader = take(&header, u16_at(header, 0));
		expect_between(run, "11", "wSubHeaderID", u16_at(subheader, 2), 0, SUBHEADER_HDCP);
		if (u16_at(subheader, 2) != SUBHEADER_HDCP)
			continue;
		hdcp = true;
		expect_between(run, "14", "bOffset", u8_at(subheader, 4), 0, 15);
		expect_equal(run, "15", "bReserved", u8_at(subheader, 5), 0);
	}
	return hdcp;
}

static void capture(struct run *run, const struct setting *setting)
{
	const struct endpoint *endpoint = data_endpoint(setting);
	int64_t period = endpoint_period_us(endpoint, run->device->speed), gap = 0, longest = 0;
	struct packets packets;
	size_t received = 0;

	if (move_packets(run, endpoint, CAPTURE_US / period + 1, endpoint_capacity(endpoint),
			 &packets)) {
		for (size_t n = 0; n < packets.count; n++) {
			struct bytes packet = packet_at(&packets, n);

			received += !!packet.length;
			gap = packet.length && check_packet(run, packet) ? 0 : gap + period;
			if (gap > longest)
				longest = gap;
		}
		expect_at_least(run, "4", "packets with data", received, 1);
		if (u16_at(setting->general, 20) & PROTOCOL_HDCP)
			expect_between(run, "12", "microseconds without an HDCP subheader", longest,
				       0, HDCP_HEADER_TIME_US);
	}
	free_packets(&packets);
}

/* Nothing acknowledges an isochronous packet, so the device is asked whether it is still there. */
static void play(struct run *run, const struct setting *setting)
{
	struct packets packets;

	if (move_packets(run, data_endpoint(setting), 8, SIP_DESCRIPTOR_SIZE, &packets)) {
		for (size_t n = 0; n < packets.count; n++)
			expect_text(run, "18", packets.lengths[n] >= 0, "writing a packet",
				    "success", "an error");
		expect_text(run, "18", selected_setting(setting) == setting->alternate,
			    "GET_INTERFACE after writing", "the same setting",
			    "another, or an error");
	}
	free_packets(&packets);
}

static void audio_data(struct run *run)
{
	const struct setting *setting = NULL;

	while (next_stream(run, &setting)) {
		/* bmAuxProtocols and bControlSize */
		if (!field(setting->general, 20, 3) || !enter_setting(run, "3", setting))
			continue;
		if (data_endpoint(setting)->address & USB_DIR_IN)
			capture(run, setting);
		else
			play(run, setting);
		leave_setting(run, setting);
	}
}

const struct test capture_tests[] = {
	{ "3.2.37", "Audio Data Capture", FULL, LIVE, audio_data,
	  "no stream has an auxiliary protocol or control words" },
	{}
};
