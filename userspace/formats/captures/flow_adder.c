// SPDX-License-Identifier: MIT
#include "userspace/formats/captures/flow_adder.h"

#include "userspace/base/memory.h"

#include <assert.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

/* A load is large enough to be worth waking a thread for. */
enum { LOADS = 4, LOAD_WORDS = 32 * 1024 };

struct load {
    size_t counts[FLOW_FAMILIES];
    uint64_t records[FLOW_FAMILIES][LOAD_WORDS];
};

struct flow_adder {
    struct flow_set *set;
    bool alone, started;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    /* The thread has the loads from `done` up to `sent`, and the caller fills the next. */
    size_t sent, done;
    bool ending;
    struct load loads[LOADS];
};

struct flow_adder *flow_adder_new(void)
{
    struct flow_adder *adder = allocate(1, sizeof *adder);
    adder->alone = omp_get_max_threads() == 1;
    pthread_mutex_init(&adder->lock, NULL);
    pthread_cond_init(&adder->changed, NULL);
    return adder;
}

static void unload(struct flow_adder *adder, size_t number)
{
    struct load *load = &adder->loads[number % LOADS];
    for (enum flow_family family = 0; family < FLOW_FAMILIES; family++) {
        flow_set_add(adder->set, family, load->records[family], load->counts[family]);
        load->counts[family] = 0;
    }
}

static void *work(void *context)
{
    struct flow_adder *adder = context;
    pthread_mutex_lock(&adder->lock);
    while (!adder->ending) {
        if (adder->done == adder->sent) {
            pthread_cond_wait(&adder->changed, &adder->lock);
            continue;
        }
        pthread_mutex_unlock(&adder->lock);
        unload(adder, adder->done);
        pthread_mutex_lock(&adder->lock);
        adder->done++;
        pthread_cond_signal(&adder->changed);
    }
    pthread_mutex_unlock(&adder->lock);
    return NULL;
}

/* Signals must reach the reader, whose read they interrupt. */
static bool start(struct flow_adder *adder)
{
    sigset_t all, former;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &former);
    bool started = pthread_create(&adder->thread, NULL, work, adder) == 0;
    pthread_sigmask(SIG_SETMASK, &former, NULL);
    return started;
}

/* Gives the thread `more` loads, and waits until it has at most `most` left. */
static void hand_over(struct flow_adder *adder, size_t more, size_t most)
{
    pthread_mutex_lock(&adder->lock);
    adder->sent += more;
    if (more > 0)
        pthread_cond_signal(&adder->changed);
    while (adder->sent - adder->done > most)
        pthread_cond_wait(&adder->changed, &adder->lock);
    pthread_mutex_unlock(&adder->lock);
}

void flow_adder_add(struct flow_adder *adder, struct flow_set *set, enum flow_family family,
                    const uint64_t *records, size_t count)
{
    assert(count <= FRAME_BATCH && (!adder->set || adder->set == set));
    if (adder->alone) {
        flow_set_add(set, family, records, count);
        return;
    }
    if (!adder->set)
        adder->set = set;
    struct load *load = &adder->loads[adder->sent % LOADS];
    size_t words = flow_words(family);
    memcpy(load->records[family] + load->counts[family] * words, records,
           count * words * sizeof *records);
    load->counts[family] += count;
    if ((load->counts[family] + FRAME_BATCH) * words <= LOAD_WORDS)
        return;
    adder->started = adder->started || start(adder);
    adder->alone = !adder->started;
    if (adder->started)
        hand_over(adder, 1, LOADS - 1);
    else
        unload(adder, adder->sent);
}

void flow_adder_wait(struct flow_adder *adder)
{
    if (adder->started)
        hand_over(adder, 0, 0);
    unload(adder, adder->sent);
    adder->set = NULL;
}

void flow_adder_free(struct flow_adder *adder)
{
    if (!adder)
        return;
    assert(!adder->set);
    if (adder->started) {
        pthread_mutex_lock(&adder->lock);
        adder->ending = true;
        pthread_cond_signal(&adder->changed);
        pthread_mutex_unlock(&adder->lock);
        pthread_join(adder->thread, NULL);
    }
    pthread_cond_destroy(&adder->changed);
    pthread_mutex_destroy(&adder->lock);
    free(adder);
}
