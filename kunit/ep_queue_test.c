// SPDX-License-Identifier: GPL-2.0-or-later
/* An endpoint queue keeps count of its requests through the rare failures of real controllers. */

#include <kunit/test.h>
#include <linux/delay.h>

#include "../stream/ep_queue.h"

#define DEPTH	3

enum refusal {
	NO_REFUSAL,
	REFUSE,
	REFUSE_AND_GIVE_BACK,
	REFUSE_AND_KEEP,
};

/* An endpoint that holds its requests until it is disabled. */
struct fake {
	struct usb_gadget gadget;
	spinlock_t ep_lock;	/* orders each enable and disable of ep */
	struct usb_ep ep;
	struct uac3_quirks quirks;
	struct uac3_ep_queue *queue;
	struct list_head requests;
	enum refusal next_refusal;
	bool queue_after_disable;
	bool keep_once;
	bool ep0_busy;
	unsigned int enables;
	unsigned long disabled_at;
	unsigned long kept_for;
};

static struct fake *fake_of(struct usb_ep *ep)
{
	return container_of(ep, struct fake, ep);
}

static void give_back(struct usb_ep *ep, struct usb_request *req, int status)
{
	list_del_init(&req->list);
	req->status = status;
	req->complete(ep, req);
}

static int fake_enable(struct usb_ep *ep, const struct usb_endpoint_descriptor *desc)
{
	struct fake *fake = fake_of(ep);

	fake->enables++;
	if (fake->keep_once) {
		fake->keep_once = false;
		fake->kept_for = jiffies - fake->disabled_at;
		return 0;
	}
	return list_empty(&fake->requests) ? 0 : -EBUSY;
}

static int fake_disable(struct usb_ep *ep)
{
	struct fake *fake = fake_of(ep);
	struct usb_request *req, *next;

	fake->disabled_at = jiffies;
	if (fake->keep_once)
		return 0;
	list_for_each_entry_safe(req, next, &fake->requests, list) {
		if (!fake->queue_after_disable)
			give_back(ep, req, -ESHUTDOWN);
		fake->queue_after_disable = false;
	}
	return 0;
}

static struct usb_request *fake_alloc(struct usb_ep *ep, gfp_t flags)
{
	struct usb_request *req = kzalloc(sizeof(*req), flags);

	if (req)
		INIT_LIST_HEAD(&req->list);
	return req;
}

static void fake_free(struct usb_ep *ep, struct usb_request *req)
{
	kfree(req);
}

static int fake_queue(struct usb_ep *ep, struct usb_request *req, gfp_t flags)
{
	struct fake *fake = fake_of(ep);
	enum refusal refusal = fake->next_refusal;

	fake->next_refusal = NO_REFUSAL;
	if (refusal != REFUSE)
		list_add_tail(&req->list, &fake->requests);
	if (refusal == REFUSE_AND_GIVE_BACK)
		give_back(ep, req, -ECONNRESET);
	return refusal == NO_REFUSAL ? 0 : -ETIMEDOUT;
}

static int fake_dequeue(struct usb_ep *ep, struct usb_request *req)
{
	if (list_empty(&req->list))
		return -EINVAL;
	give_back(ep, req, -ECONNRESET);
	return 0;
}

static const struct usb_ep_ops fake_ops = {
	.enable = fake_enable,
	.disable = fake_disable,
	.alloc_request = fake_alloc,
	.free_request = fake_free,
	.queue = fake_queue,
	.dequeue = fake_dequeue,
};

static bool fake_ep0_is_busy(struct usb_gadget *gadget)
{
	return container_of(gadget, struct fake, gadget)->ep0_busy;
}

static bool always_queue(void *context, struct usb_request *req)
{
	return true;
}

static bool always_requeue(void *context, struct usb_request *req, int status)
{
	return true;
}

static const struct uac3_ep_queue_ops client_ops = {
	.prepare = always_queue,
	.handle = always_requeue,
};

static int start_as(struct fake *fake, struct uac3_endpoint endpoint)
{
	int err;

	spin_lock_irq(&fake->ep_lock);
	err = uac3_ep_queue_start(fake->queue, endpoint, DEPTH);
	spin_unlock_irq(&fake->ep_lock);
	return err;
}

/* An interrupt endpoint, so that no watchdog runs beside the test. */
static int start(struct fake *fake)
{
	return start_as(fake, (struct uac3_endpoint) {
		.desc.bmAttributes = USB_ENDPOINT_XFER_INT,
		.desc.wMaxPacketSize = cpu_to_le16(8),
	});
}

static int start_isochronous(struct fake *fake)
{
	return start_as(fake, (struct uac3_endpoint) {
		.desc.bmAttributes = USB_ENDPOINT_XFER_ISOC,
		.desc.bInterval = 1,
		.desc.wMaxPacketSize = cpu_to_le16(8),
	});
}

static void stop(struct fake *fake)
{
	spin_lock_irq(&fake->ep_lock);
	uac3_ep_queue_stop(fake->queue);
	spin_unlock_irq(&fake->ep_lock);
}

static void expect_queued(struct kunit *test, unsigned int count)
{
	struct fake *fake = test->priv;
	struct list_head *node;
	unsigned int queued = 0;

	list_for_each(node, &fake->requests)
		queued++;
	KUNIT_EXPECT_EQ(test, queued, count);
	KUNIT_EXPECT_EQ(test, fake->queue->busy, count);
}

static void a_request_is_refused_and_given_back(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->next_refusal = REFUSE_AND_GIVE_BACK;
	KUNIT_ASSERT_EQ(test, start(fake), 0);
	expect_queued(test, DEPTH - 1);
	uac3_ep_queue_kick(fake->queue);
	expect_queued(test, DEPTH);
}

static void a_request_is_refused_and_kept(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->next_refusal = REFUSE_AND_KEEP;
	KUNIT_ASSERT_EQ(test, start(fake), 0);
	give_back(&fake->ep, fake->queue->slots[0].req, 0);
	expect_queued(test, DEPTH);
}

/* Nothing kicks an isochronous queue, and its watchdog runs only while it is needed. */
static void expect_one_retry(struct kunit *test)
{
	struct fake *fake = test->priv;

	expect_queued(test, DEPTH - 1);
	flush_delayed_work(&fake->queue->watchdog);
	expect_queued(test, DEPTH);
	KUNIT_EXPECT_FALSE(test, delayed_work_pending(&fake->queue->watchdog));
}

static void the_watchdog_retries_a_refused_request(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->next_refusal = REFUSE;
	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	expect_one_retry(test);
}

static void the_watchdog_retries_a_cancelled_request(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	give_back(&fake->ep, fake->queue->slots[0].req, -ECONNRESET);
	expect_one_retry(test);
}

static void a_request_slips_onto_a_disabled_endpoint(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_ASSERT_EQ(test, start(fake), 0);
	fake->queue_after_disable = true;
	KUNIT_EXPECT_EQ(test, start(fake), 0);
	expect_queued(test, DEPTH);
}

static void a_request_slips_on_at_unbind(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_ASSERT_EQ(test, start(fake), 0);
	fake->queue_after_disable = true;
	stop(fake);
	expect_queued(test, 1);
	uac3_ep_queue_free(fake->queue);
	test->priv = NULL;
	KUNIT_EXPECT_TRUE(test, list_empty(&fake->requests));
}

/* As dwc3 does in the middle of a control transfer, while the hardware owns the ring. */
static void a_restart_finds_its_requests_kept(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	fake->keep_once = true;
	uac3_ep_queue_restart_later(fake->queue, 0);
	msleep(80);
	flush_delayed_work(&fake->queue->watchdog);

	KUNIT_EXPECT_GE(test, fake->kept_for, msecs_to_jiffies(2));
	KUNIT_EXPECT_EQ(test, fake->enables, 3);
	expect_queued(test, DEPTH);
}

static void a_stop_comes_before_they_are_reclaimed(struct kunit *test)
{
	struct fake *fake = test->priv;

	KUNIT_ASSERT_EQ(test, start(fake), 0);
	fake->keep_once = true;
	uac3_ep_queue_flush(fake->queue);
	stop(fake);
	expect_queued(test, 0);
}

static void a_retired_endpoint_is_disabled_once_it_is_empty(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->queue->quirks.slow_disable = true;
	KUNIT_ASSERT_EQ(test, start(fake), 0);
	spin_lock_irq(&fake->ep_lock);
	uac3_ep_queue_retire(fake->queue);
	KUNIT_EXPECT_TRUE(test, fake->ep.enabled);
	spin_unlock_irq(&fake->ep_lock);
	flush_delayed_work(&fake->queue->watchdog);
	expect_queued(test, 0);
	flush_delayed_work(&fake->queue->watchdog);
	KUNIT_EXPECT_FALSE(test, fake->ep.enabled);
}

static void fail_request(struct fake *fake)
{
	give_back(&fake->ep, list_first_entry(&fake->requests, struct usb_request, list), -EXDEV);
}

/* Fails at most @count requests, each after @gap_us. Returns how many there were to fail. */
static unsigned int fail_requests(struct fake *fake, unsigned int count, unsigned int gap_us)
{
	unsigned int failed;

	/* This keeps the watchdog out. */
	spin_lock_irq(&fake->ep_lock);
	for (failed = 0; failed < count && !list_empty(&fake->requests); failed++) {
		udelay(gap_us);
		fail_request(fake);
	}
	spin_unlock_irq(&fake->ep_lock);
	return failed;
}

static void a_backlog_of_failures_ends_in_a_restart(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int failed;

	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	/* 24 ms of them, then the rest of the queue, and any for the time that this takes. */
	failed = fail_requests(fake, 1000, 0);
	KUNIT_EXPECT_GE(test, failed, 24 + DEPTH);
	KUNIT_EXPECT_LE(test, failed, 28 + DEPTH);
	flush_delayed_work(&fake->queue->watchdog);
	KUNIT_EXPECT_EQ(test, fake->enables, 2);
	expect_queued(test, DEPTH);

	/* The restart has ended that backlog. */
	KUNIT_EXPECT_EQ(test, fail_requests(fake, 20, 0), 20);
}

static void an_empty_queue_is_refilled_before_a_disable_is_tried(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->queue->quirks.ends_transfer = true;
	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	fail_requests(fake, 1000, 0);
	msleep(80);
	expect_queued(test, DEPTH);
	/* The start, the refill, and a full restart because no request has succeeded. */
	KUNIT_EXPECT_EQ(test, fake->queue->opens, 3);
	KUNIT_EXPECT_EQ(test, fake->enables, 2);
}

static void a_backlog_outlasts_a_control_transfer_only_where_it_must(struct kunit *test)
{
	struct fake *fake = test->priv;

	fake->queue->quirks.ends_transfer = true;
	fake->ep0_busy = true;
	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	KUNIT_EXPECT_EQ(test, fail_requests(fake, 100, 0), 100);
	fake->queue->quirks.ends_transfer = false;
	KUNIT_EXPECT_EQ(test, fail_requests(fake, 100, 0), DEPTH);
}

/* The stream's timer asks for one too, and so does the data endpoint of feedback. */
static void a_later_restart_does_not_put_a_due_one_off(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int failed;

	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	spin_lock_irq(&fake->ep_lock);
	for (failed = 0; failed < 1000 && !list_empty(&fake->requests); failed++)
		fail_request(fake);
	uac3_ep_queue_restart_later(fake->queue, 10 * MSEC_PER_SEC);
	spin_unlock_irq(&fake->ep_lock);
	msleep(80);
	expect_queued(test, DEPTH);
}

/* As for feedback that the host seldom polls. */
static void a_failure_in_each_interval_is_no_backlog(struct kunit *test)
{
	struct fake *fake = test->priv;
	unsigned int interval;

	KUNIT_ASSERT_EQ(test, start_isochronous(fake), 0);
	for (interval = 0; interval < 60; interval++)
		KUNIT_ASSERT_EQ(test, fail_requests(fake, 1, USEC_PER_MSEC), 1);
	KUNIT_EXPECT_EQ(test, fake->queue->opens, 1);
	expect_queued(test, DEPTH);
}

static int ep_queue_init(struct kunit *test)
{
	struct fake *fake = kunit_kzalloc(test, sizeof(*fake), GFP_KERNEL);

	if (!fake)
		return -ENOMEM;
	fake->gadget.speed = USB_SPEED_FULL;
	fake->ep.ops = &fake_ops;
	spin_lock_init(&fake->ep_lock);
	INIT_LIST_HEAD(&fake->requests);
	fake->queue = uac3_ep_queue_new(&fake->gadget, &fake->ep, &fake->ep_lock, fake_ep0_is_busy,
					&fake->quirks, DEPTH, 8, &client_ops, NULL);
	if (!fake->queue)
		return -ENOMEM;
	test->priv = fake;
	return 0;
}

static void ep_queue_exit(struct kunit *test)
{
	struct fake *fake = test->priv;

	if (!fake)
		return;
	stop(fake);
	expect_queued(test, 0);
	uac3_ep_queue_free(fake->queue);
}

static struct kunit_case ep_queue_cases[] = {
	KUNIT_CASE(a_request_is_refused_and_given_back),
	KUNIT_CASE(a_request_is_refused_and_kept),
	KUNIT_CASE(the_watchdog_retries_a_refused_request),
	KUNIT_CASE(the_watchdog_retries_a_cancelled_request),
	KUNIT_CASE(a_request_slips_onto_a_disabled_endpoint),
	KUNIT_CASE(a_request_slips_on_at_unbind),
	KUNIT_CASE(a_restart_finds_its_requests_kept),
	KUNIT_CASE(a_stop_comes_before_they_are_reclaimed),
	KUNIT_CASE(a_retired_endpoint_is_disabled_once_it_is_empty),
	KUNIT_CASE(a_backlog_of_failures_ends_in_a_restart),
	KUNIT_CASE(an_empty_queue_is_refilled_before_a_disable_is_tried),
	KUNIT_CASE(a_backlog_outlasts_a_control_transfer_only_where_it_must),
	KUNIT_CASE(a_later_restart_does_not_put_a_due_one_off),
	KUNIT_CASE(a_failure_in_each_interval_is_no_backlog),
	{}
};

static struct kunit_suite ep_queue_suite = {
	.name = "uac3_ep_queue",
	.init = ep_queue_init,
	.exit = ep_queue_exit,
	.test_cases = ep_queue_cases,
};

kunit_test_suite(ep_queue_suite);
