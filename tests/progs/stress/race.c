// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Five processes act at random: the gadget's owner, the host, a recorder, a
 * player and a mixer. Left alone they would seldom meet, since each action is
 * brief, so all act just around the edge of a frame, when packets complete too.
 */

#include <endian.h>
#include <linux/usb/ch11.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "stress.h"

#define FRAME_US	1000
#define JITTER_US	200
#define MAX_ACTIONS	16
#define MAX_CONTROLLERS	8
/* Of the reference preset. */
#define MAX_ENTITY	42
#define STREAM_CLOCK	1
#define STREAM_UNIT	11
#define IDLE_FRAMES	40
#define MS_OS_VENDOR_CODE	0xa3
#define MS_OS_ALTERNATE_CODE	0x01

/**
 * struct action - one thing that a worker can do
 * @name: for the report; NULL ends a table
 * @weight: how often, compared with the worker's others
 * @run: returns a negative errno if another worker got in the way
 */
struct action {
	const char *name;
	int weight;
	int (*run)(void);
};

enum { OWNER, HOST, RECORDER, PLAYER, MIXER, WORKERS };

static struct {
	atomic_bool over;
	atomic_bool streaming;
	long done[WORKERS][MAX_ACTIONS];
} *shared;

static const char *controllers[MAX_CONTROLLERS];
static int nr_controllers;

/* These are each process's own. */
static unsigned short seed[3];
static int role;
static struct pcm pcm;
static snd_ctl_t *mixer;
static bool host_is_open;

static int below(int limit)
{
	return nrand48(seed) % limit;
}

static void wait_frames(int most)
{
	long long now = now_us();

	usleep((2 + below(most)) * FRAME_US - now % FRAME_US - JITTER_US / 2 + below(JITTER_US));
}

/* Nobody else touches the gadget, so the owner's actions cannot fail. */
static int rebind(void)
{
	must(gadget_unbind());
	wait_frames(10);
	return must(gadget_bind());
}

static int relink(void)
{
	const char *controller = controllers[below(nr_controllers)];

	must(gadget_unlink());
	must(bus_write("controller", controller));
	/* The command "stops" has the packet that meets dwc2's disable. Here it would be chance. */
	must(bus_write("pause_in_set", strcmp(controller, "dwc2") ? "0" : "1"));
	must(write_text(path("%s/soft_volume", gadget.function), below(2) ? "1" : "0"));
	must(write_text(path("%s/idle", gadget.function), below(2) ? "run" : "stall"));
	must(gadget_link());
	return must(gadget_bind());
}

static int replug(void)
{
	must(bus_write("plugged", "0"));
	wait_frames(10);
	return must(bus_write("plugged", "1"));
}

static int suspend(void)
{
	must(host_port(USB_REQ_SET_FEATURE, USB_PORT_FEAT_SUSPEND));
	wait_frames(10);
	if (!below(4))
		return rebind();
	return must(host_port(USB_REQ_CLEAR_FEATURE, USB_PORT_FEAT_SUSPEND));
}

static const struct action owner_actions[] = {
	{ "unbind", 3, rebind },
	{ "unlink", 2, relink },
	{ "unplug", 1, replug },
	{ "suspend", 3, suspend },
	{}
};

static enum side any_stream(void)
{
	return SIDE_OUT + below(2);
}

static int stream(void)
{
	enum side side = any_stream();
	int result = host.setting[side] ? 0 : host_select(side, 1);

	result = result ?: host_stream(side, 1 + below(16));
	if (!result)
		shared->streaming = true;
	return result;
}

static int select_setting(void)
{
	enum side side = any_stream();

	return host_select(side, below(host.settings[side] + 1));
}

static int configure(void)
{
	host_abandon_control();
	return host_control((struct request){ USB_RECIP_DEVICE, USB_REQ_SET_CONFIGURATION,
					      below(host.configurations + 1), 0, 0 }, NULL);
}

static int set_rate(void)
{
	uint32_t rate = htole32(below(3) ? 48000 : 44100);
	struct request request = {
		CLASS_SET, UAC__CUR, UAC_EP_CS_ATTR_SAMPLE_RATE << 8, STREAM_CLOCK << 8, 4
	};

	if (host.v1) {
		request.type = USB_TYPE_CLASS | USB_RECIP_ENDPOINT;
		request.index = host.endpoints[any_stream()][1][0].address;
		request.length = 3;
	}
	return host_control(request, &rate);
}

/* It is still under way when the others next act. */
static int set_control(void)
{
	int selector = UAC_FU_MUTE + below(2), unit = below(2) ? STREAM_UNIT : below(MAX_ENTITY);
	int16_t value = htole16(selector == UAC_FU_MUTE ? below(2) : -256 * below(100));

	return host_begin_control((struct request){ CLASS_SET, UAC__CUR, selector << 8 | below(3),
						    unit << 8, selector }, &value);
}

static int get_control(void)
{
	uint8_t reply[64];
	struct request request = {
		CLASS_GET, host_get_code(UAC__CUR), (1 + below(3)) << 8, below(MAX_ENTITY) << 8,
		sizeof(reply)
	};

	return host_control(request, reply);
}

static int poll_interrupt(void)
{
	return host_stream(SIDE_CONTROL, 0);
}

static int reset(void)
{
	int result;

	host_port(USB_REQ_SET_FEATURE, USB_PORT_FEAT_RESET);
	wait_frames(2);
	host_is_open = false;
	result = host_reset();
	/* The port's reset waits for the hub, and may take the address of a new device. */
	return result == -ENODEV ? host_reset_successor() : result;
}

/* As Windows does with ms_os. The reset brings back the descriptors that usbcore knows. */
static int enumerate_alternate(void)
{
	static const struct request requests[] = {
		{ USB_RECIP_DEVICE, USB_REQ_SET_CONFIGURATION, 0, 0, 0 },
		{ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_BOS << 8, 0, 255 },
		{ USB_TYPE_VENDOR, MS_OS_VENDOR_CODE, MS_OS_ALTERNATE_CODE << 8, 8, 0 },
		{ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR, USB_DT_CONFIG << 8, 0, 255 },
		{ USB_RECIP_DEVICE, USB_REQ_SET_CONFIGURATION, 1, 0, 0 },
	};
	uint8_t reply[255];
	int result = 0, after;

	host_abandon_control();
	for (size_t i = 0; result >= 0 && i < COUNT(requests); i++)
		result = host_control(requests[i], reply);
	after = reset();
	return result < 0 ? result : after;
}

static const struct action host_actions[] = {
	{ "stream", 60, stream },
	{ "setting", 12, select_setting },
	{ "configuration", 3, configure },
	{ "rate", 8, set_rate },
	{ "set", 20, set_control },
	{ "get", 8, get_control },
	{ "interrupt", 4, poll_interrupt },
	{ "reset", 2, reset },
	{ "alternate", 2, enumerate_alternate },
	{}
};

static int start(void)
{
	return board_start_pcm(&pcm);
}

static int pause_pcm(void)
{
	return snd_pcm_pause(pcm.handle, snd_pcm_state(pcm.handle) == SND_PCM_STATE_RUNNING);
}

static int stop(void)
{
	return snd_pcm_drop(pcm.handle);
}

static int read_position(void)
{
	snd_pcm_status_t *status;

	snd_pcm_status_alloca(&status);
	return snd_pcm_status(pcm.handle, status);
}

static int close_pcm(void)
{
	board_close_pcm(&pcm);
	return 0;
}

static const struct action pcm_actions[] = {
	{ "start", 6, start },
	{ "pause", 2, pause_pcm },
	{ "stop", 1, stop },
	{ "position", 6, read_position },
	{ "close", 1, close_pcm },
	{}
};

/* Reads a control, and moves it by a step if it can. The stream's own come first and last. */
static int touch_control(void)
{
	snd_ctl_elem_value_t *value;
	snd_ctl_elem_list_t *list;
	int result, count;

	snd_ctl_elem_value_alloca(&value);
	snd_ctl_elem_list_alloca(&list);
	result = snd_ctl_elem_list(mixer, list);
	if (result < 0)
		return result;
	count = snd_ctl_elem_list_get_count(list);
	snd_ctl_elem_value_set_numid(value, 1 + (below(2) ? below(count) :
							    (count - 8 + below(20)) % count));
	result = snd_ctl_elem_read(mixer, value);
	if (result < 0)
		return result;
	snd_ctl_elem_value_set_integer(value, 0, snd_ctl_elem_value_get_integer(value, 0) ^ 1);
	return snd_ctl_elem_write(mixer, value);
}

static int read_events(void)
{
	return board_events(mixer);
}

static int read_files(void)
{
	read_text(path("%s/protocols", gadget.function));
	read_text(path("/proc/asound/card%d/requests", board_card()));
	return *read_text(board_status_file()) ? 0 : -ENODEV;
}

static const struct action mixer_actions[] = {
	{ "control", 8, touch_control },
	{ "events", 1, read_events },
	{ "status", 1, read_files },
	{}
};

static const struct worker {
	const char *name;
	const struct action *actions;
	int frames_between;
} workers[WORKERS] = {
	[OWNER] = { "owner", owner_actions, 80 },
	[HOST] = { "host", host_actions, 2 },
	[RECORDER] = { "recorder", pcm_actions, 6 },
	[PLAYER] = { "player", pcm_actions, 6 },
	[MIXER] = { "mixer", mixer_actions, 2 },
};

static int random_action(void)
{
	const struct action *actions = workers[role].actions;
	int total = 0, chosen = 0, result;
	static int tried;

	for (const struct action *each = actions; each->name; each++) {
		total += each->weight;
		if (below(total) < each->weight)
			chosen = each - actions;
	}
	/* The owner runs too seldom for chance to reach each of its actions. */
	if (role == OWNER && actions[tried].name)
		chosen = tried++;
	/* Nor does the host reach its rare ones in a brief run, so those get a second chance. */
	if (role == HOST && shared->done[role][chosen] && !below(4))
		for (const struct action *each = actions; each->name; each++)
			if (!shared->done[role][each - actions])
				chosen = each - actions;
	wait_frames(workers[role].frames_between);
	result = actions[chosen].run();
	shared->done[role][chosen] += result >= 0;
	return result;
}

static bool get_ready(void)
{
	if (role == HOST)
		return host_is_open = host_is_open || host_open(1 + below(4)) >= 0;
	if (role == MIXER)
		return mixer || board_open_control(&mixer) >= 0 || (mixer = NULL);
	return pcm.handle || !board_open_pcm(&pcm, role == PLAYER ? SIDE_IN : SIDE_OUT,
					     1000 * (1 + below(8)));
}

static void start_over(int result)
{
	if (role == HOST && result != -EPIPE && result != -ENOBUFS) {
		host_close();
		host_is_open = false;
	} else if (mixer && result == -ENODEV) {
		snd_ctl_close(mixer);
		mixer = NULL;
	} else if (pcm.handle && (result == -ENODEV || result == -ESTALE)) {
		board_close_pcm(&pcm);
	}
}

static void run_worker(void)
{
	while (!shared->over) {
		int result;

		/* While the hub is finding the device there is little to race with. */
		if (!host_is_open && !shared->streaming)
			wait_frames(IDLE_FRAMES);
		if (!get_ready()) {
			wait_frames(IDLE_FRAMES / 4);
			continue;
		}
		result = random_action();
		if (result < 0)
			start_over(result);
	}
	exit(EXIT_SUCCESS);
}

static bool host_streams(void)
{
	sleep_ms(10);
	shared->streaming = false;
	for (int waited = 0; !shared->streaming && waited < 4 * PATIENCE_MS; waited += 10)
		sleep_ms(10);
	return shared->streaming;
}

/*
 * A control transfer that is broken off can leave dwc2 and dwc3 unresponsive on ep0, even to
 * the requests that they answer by themselves. No other silence is accepted.
 */
static void wait_for_streaming(void)
{
	if (host_streams())
		return;
	expect(!strncmp(bus_read("controller"), "dwc", 3) && !host_gets_status(),
	       "the host no longer gets to stream");
	printf("%s lost ep0, and was bound again\n", bus_read("controller"));
	rebind();
	expect(host_streams(), "the host does not get to stream after a bind");
}

static void report(void)
{
	for (int i = 0; i < WORKERS; i++) {
		printf("%s:", workers[i].name);
		for (const struct action *each = workers[i].actions; each->name; each++)
			printf(" %s %ld", each->name, shared->done[i][each - workers[i].actions]);
		putchar('\n');
	}
	for (int i = 0; i < WORKERS; i++)
		for (const struct action *each = workers[i].actions; each->name; each++)
			expect(shared->done[i][each - workers[i].actions],
			       "the %s's %s never succeeded", workers[i].name, each->name);
}

static void expect_recovery(void)
{
	struct pcm pcms[INTERFACES];

	must(gadget_unlink());
	host_wait_gone();
	must(bus_write("controller", "plain"));
	must(write_text(path("%s/soft_volume", gadget.function), "0"));
	must(gadget_link());
	must(gadget_bind());
	host_wait(1);
	for (enum side side = SIDE_OUT; side <= SIDE_IN; side++) {
		must(board_open_pcm(&pcms[side], side, 5000));
		must(board_start_pcm(&pcms[side]));
	}
	expect_audio(pcms);
}

void run_race(char **args)
{
	int status;

	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		      -1, 0);
	expect(shared != MAP_FAILED, "out of memory");
	seed[1] = number(args[0]);
	while (args[2] && nr_controllers < MAX_CONTROLLERS)
		controllers[nr_controllers++] = strsep(&args[2], ",");
	must(gadget_bind());

	for (role = WORKERS - 1; role != OWNER; role--) {
		seed[2] = role;
		if (!must(or_errno(fork())))
			run_worker();
	}
	seed[2] = role;
	for (long round = number(args[1]); round; round--) {
		wait_for_streaming();
		random_action();
	}

	shared->over = true;
	while (wait(&status) > 0)
		expect(!status, "a worker ended with status %#x", status);
	report();
	expect_recovery();
}
