"""`make soak`: on each database, 80 kills of each piece of work, and 20 races."""

import random
from collections import Counter

import pytest

from faults import WORK, Trials


@pytest.mark.parametrize("work", WORK)
def test_kills(databases, new_office, work, request):
    trials, chance = Trials(databases, new_office, work), random.Random(work)
    steps, seconds, left = trials.rehearsal.steps, trials.rehearsal.seconds, Counter()
    for _ in range(40):
        left[trials.on_a_copy(trials.kill, chance.randint(1, steps))] += 1
        left[trials.on_a_copy(trials.kill, None, chance.uniform(0, seconds * 1.2))] += 1
    print(request.node.name, dict(left))


def test_races(databases, new_office, request):
    trials, chance = Trials(databases, new_office, "race"), random.Random(0)
    left = Counter(trials.on_a_copy(trials.race, chance.randint(1, 60)) for _ in range(20))
    print(request.node.name, dict(left))
