// SPDX-License-Identifier: MIT
#include "userspace/sources/live/window_queue.h"

#include "userspace/base/message.h"

static size_t items_in(const struct window *window)
{
    return window->racks.count + window->cell_count;
}

static struct window **place_of(struct window_queue *queue, size_t position)
{
    return &queue->windows[(queue->first + position) % QUEUE_MOST_WINDOWS];
}

void window_queue_init(struct window_queue *queue)
{
    *queue = (struct window_queue){
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
}

void window_queue_destroy(struct window_queue *queue)
{
    for (size_t i = 0; i < queue->count; i++)
        window_free(*place_of(queue, i));
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->lock);
}

static void merge_into_last(struct window_queue *queue, struct window *window)
{
    struct window *last = *place_of(queue, queue->count - 1);
    uint32_t hosts = last->hosts;
    queue->items -= items_in(last);
    window_merge(last, window);
    queue->items += items_in(last);
    last->hosts = hosts;
    if (window->end > last->end)
        last->end = window->end;
    window_free(window);
}

void window_queue_put(struct window_queue *queue, struct window *window)
{
    pthread_mutex_lock(&queue->lock);
    bool was_merging = queue->merging;
    bool full = queue->count == QUEUE_MOST_WINDOWS || queue->items > QUEUE_MOST_ITEMS;
    queue->merging = full;
    if (full) {
        merge_into_last(queue, window);
    } else {
        queue->items += items_in(window);
        *place_of(queue, queue->count++) = window;
    }
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    if (full && !was_merging)
        message_warning("windows close faster than they are used, so the next ones are joined into "
                        "one: try a longer --window");
}

void window_queue_end(struct window_queue *queue, int status)
{
    pthread_mutex_lock(&queue->lock);
    queue->ended = true;
    queue->status = status;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

int window_queue_take(struct window_queue *queue, struct window **window)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->count == 0 && !queue->ended)
        pthread_cond_wait(&queue->changed, &queue->lock);
    int status = queue->status;
    if (queue->count > 0) {
        *window = *place_of(queue, 0);
        queue->first++;
        queue->count--;
        queue->items -= items_in(*window);
        status = 1;
    }
    pthread_mutex_unlock(&queue->lock);
    return status;
}
