/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether the bus or the function is suspended, and waking the host from that. */

#ifndef UAC3_GADGET_WAKEUP_H
#define UAC3_GADGET_WAKEUP_H

#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

/* A reset or SET_CONFIGURATION clears all of this. */
struct uac3_wakeup_state {
	bool bus_suspended;
	bool function_suspended;	/* at SuperSpeed only */
	bool function_armed;		/* likewise: the host has allowed a function wake */
	bool changed;			/* the board made a change that has not woken the host */
	bool signalled;			/* a wake awaits the host's answer */
	ktime_t suspended_at, changed_at, signalled_at;
};

/* A member of struct f_uac3. */
struct uac3_wakeup {
	/* Constant from bind to unbind. */
	bool offered;			/* remote_wakeup is set, and the controller can do it */
	bool controller_checks;		/* it refuses a wake that the host has not allowed */
	bool set_attribute;		/* bind set the bit in bmAttributes */

	struct delayed_work work;	/* wakes the host for a change, or repeats a wake */
	struct mutex signal_mutex;	/* held from the decision to wake until it is signalled */

	spinlock_t lock;		/* guards the state; no lock of the driver's nests in it */
	struct uac3_wakeup_state state;
};

void uac3_wakeup_init(struct uac3_wakeup *wakeup);
void uac3_wakeup_bind(struct uac3_wakeup *wakeup);
void uac3_wakeup_unbind(struct uac3_wakeup *wakeup);
int uac3_wakeup_signal(struct uac3_wakeup *wakeup);

/* The rest may be called in any context. */
void uac3_wakeup_reset(struct uac3_wakeup *wakeup);
bool uac3_wakeup_set_bus(struct uac3_wakeup *wakeup, bool suspended);
bool uac3_wakeup_set_function(struct uac3_wakeup *wakeup, u8 options);
bool uac3_wakeup_is_suspended(struct uac3_wakeup *wakeup);
u16 uac3_wakeup_status(struct uac3_wakeup *wakeup);
void uac3_wakeup_note_change(struct uac3_wakeup *wakeup);
bool uac3_wakeup_answered(struct uac3_wakeup *wakeup);

#endif /* UAC3_GADGET_WAKEUP_H */
