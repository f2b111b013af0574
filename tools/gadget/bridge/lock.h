/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A mutex for real-time threads, which knows whether the caller holds it. */

#ifndef BRIDGE_LOCK_H
#define BRIDGE_LOCK_H

#include <pthread.h>

static inline void lock_init(pthread_mutex_t *lock)
{
	pthread_mutexattr_t kind;

	pthread_mutexattr_init(&kind);
	pthread_mutexattr_settype(&kind, PTHREAD_MUTEX_ERRORCHECK);
	pthread_mutexattr_setprotocol(&kind, PTHREAD_PRIO_INHERIT);
	pthread_mutex_init(lock, &kind);
	pthread_mutexattr_destroy(&kind);
}

static inline void lock_assert_held(pthread_mutex_t *lock)
{
	if (pthread_mutex_lock(lock) != EDEADLK)
		abort();
}

#endif /* BRIDGE_LOCK_H */
