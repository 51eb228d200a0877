// SPDX-License-Identifier: MIT
/* Hands windows from one thread to another. */
#pragma once

#include "userspace/model/window.h"

#include <pthread.h>

enum { QUEUE_MOST_WINDOWS = 4096, QUEUE_MOST_ITEMS = 8000000 };

struct window_queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct window *windows[QUEUE_MOST_WINDOWS];
    size_t first, count;
    size_t items; /* racks and pairs in the windows */
    bool merging, ended;
    int status;
};

void window_queue_init(struct window_queue *queue);
void window_queue_destroy(struct window_queue *queue);

/* Never waits. A full queue adds the window to its last one, so memory is bounded and no count is
 * lost. */
void window_queue_put(struct window_queue *queue, struct window *window);

/* `status` is 0, or -1 after a failure. */
void window_queue_end(struct window_queue *queue, int status);

/* Waits, and returns 1 with a window, or the status once the queue has ended and is empty. */
int window_queue_take(struct window_queue *queue, struct window **window);
