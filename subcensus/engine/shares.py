"""The few shares and times by which every plan divides a job's time."""

# A loss of this share is not felt. It is the most that one task takes of a deadline: an interval
# needs 40 tasks or more, and the search and the last tasks take the time of some.
SMALL_SHARE = 0.02
# Whatever only supports the counting may take this share: a task's overhead or floor, reports, a
# trial, a first rough answer. The errors then grow by a twentieth.
SIDE_SHARE = 0.1
# At most this share is staked on what may yield nothing: an exact attempt, a search, one task.
RISKED_SHARE = 0.25

OVERRUN = 2  # work is stopped at this many times its planned time, as in Cascais
MARGIN = 1.5  # what must end by the deadline is planned as if it took this many times as long

WARM_UP = 0.015  # seconds that each worker's first tasks lose to cold caches, whatever their size
BRIEF_TASK = WARM_UP / (2 * OVERRUN)  # two such tasks end within WARM_UP, even if both overrun
SHORT_WAIT = 0.5  # seconds; a user who waits no longer needs no interim answer
