// SPDX-License-Identifier: GPL-2.0-or-later
/* Fails the last allocation of a step, then the one before it, and so on. */

#include <sys/stat.h>

#include "stress.h"

/* Too long for the room that a configfs item has for its name. */
#define ENTITY		"%s/entities/feature.with_a_longer_label"
#define PERIOD_US	5000
#define NEVER		1000000
#define CARD_NEW_FAILED	"unable to create card info"

static struct pcm pcm;

static int make_function(void)
{
	return or_errno(mkdir(path("%s_with_a_longer_name", gadget.function), 0));
}

static int remove_function(void)
{
	return or_errno(rmdir(path("%s_with_a_longer_name", gadget.function)));
}

static int make_entity(void)
{
	return or_errno(mkdir(path(ENTITY, gadget.function), 0));
}

static int remove_entity(void)
{
	return or_errno(rmdir(path(ENTITY, gadget.function)));
}

static int write_attribute(void)
{
	return write_text(path(ENTITY "/id", gadget.function), "7");
}

static int reset_attribute(void)
{
	if (strcmp(read_text(path(ENTITY "/id", gadget.function)), "7"))
		return -ENOENT;
	return write_text(path(ENTITY "/id", gadget.function), "0");
}

static int unbind(void)
{
	int result = gadget_unbind();

	expect(board_card() < 0, "a card was left behind");
	return result;
}

static int start_pcm(void)
{
	int result = board_open_pcm(&pcm, SIDE_OUT, PERIOD_US) ?: board_start_pcm(&pcm);

	/* The search for the card fails this way. */
	return result == -ENODEV ? -ENOMEM : result;
}

static int close_pcm(void)
{
	bool running = pcm.handle && snd_pcm_state(pcm.handle) == SND_PCM_STATE_RUNNING;

	if (pcm.handle)
		board_close_pcm(&pcm);
	return running ? 0 : -ENOENT;
}

/**
 * struct step - something that allocates
 * @name: its name on the command line
 * @before: gets ready for it, or NULL
 * @make: does it
 * @undo: takes it back, and fails if it was not done
 * @after: undoes @before, or NULL
 * @error: what the kernel's core or alsa-lib may make of -ENOMEM
 */
static const struct step {
	const char *name;
	int (*before)(void);
	int (*make)(void);
	int (*undo)(void);
	int (*after)(void);
	int error;
} steps[] = {
	{ "mkdir", NULL, make_function, remove_function, NULL, -EFAULT },
	{ "entity", NULL, make_entity, remove_entity, NULL, -EFAULT },
	{ "write", make_entity, write_attribute, reset_attribute, remove_entity, -ENOMEM },
	{ "link", gadget_unlink, gadget_link, gadget_unlink, gadget_link, -ENOMEM },
	{ "bind", NULL, gadget_bind, unbind, NULL, -EBUSY },
	{ "start", gadget_bind, start_pcm, close_pcm, gadget_unbind, -ENOENT },
};

/* Returns how many allocations were still to come before the one that was to fail. */
static int attempt(const struct step *step, int nth, int *result)
{
	static int fd;
	char left[16] = "";

	fd = fd ?: must(or_errno(open("/proc/thread-self/fail-nth", O_RDWR)));
	must(or_errno(dprintf(fd, "%d", nth)));
	*result = step->make();
	must(or_errno(pread(fd, left, sizeof(left) - 1, 0)));
	must(or_errno(write(fd, "0", 1)));
	return strtol(left, NULL, 10);
}

/*
 * snd_card_new() comes first in the function's bind. Each failure inside it
 * costs ALSA one of its eight card numbers for good, so one has to be enough.
 */
static bool reached_card_new(int log)
{
	char message[1024];
	ssize_t length;

	while ((length = read(log, message, sizeof(message))) > 0)
		if (memmem(message, length, CARD_NEW_FAILED, strlen(CARD_NEW_FAILED)))
			return true;
	return false;
}

/* Returns how many allocations the step makes. */
static int succeed(const struct step *step)
{
	int result, count = NEVER - attempt(step, NEVER, &result);

	expect(result >= 0, "with all its memory: %s", strerror(-result));
	must(step->undo());
	return count;
}

void run_fail_alloc(char **args)
{
	int log = must(or_errno(open("/dev/kmsg", O_RDONLY | O_NONBLOCK)));
	const struct step *step = steps;
	int result, tried = 0, refusals = 0;

	while (strcmp(step->name, args[0]))
		expect(++step < steps + COUNT(steps), "there is no step %s", args[0]);
	lseek(log, 0, SEEK_END);
	if (step->before)
		must(step->before());

	for (int nth = succeed(step); nth && !reached_card_new(log); nth--) {
		tried += !attempt(step, nth, &result);
		/* The kernel can do without some things, such as a uevent. */
		if (result >= 0) {
			must(step->undo());
			continue;
		}
		refusals++;
		expect(result == -ENOMEM || result == step->error, "allocation %d: %s", nth,
		       strerror(-result));
		expect(step->undo() < 0, "allocation %d: the step failed, but was done", nth);
	}
	succeed(step);
	if (step->after)
		must(step->after());
	expect(refusals, "no failure was injected");
	printf("%s: %d allocations failed, and the step with %d of them\n", step->name, tried,
	       refusals);
}
