"""Each claim about a recursive tree is refused when it is false."""

import json
from functools import cache, partial

import oracle
import pytest
from editing import changed, places, sealed
from oracle import perms

from permgf import CertificateError, PatternClass
from permgf.core.budget import Budget
from permgf.core.tasks import finish
from permgf.methods.recursive.certificate import dumps
from permgf.methods.recursive.check import RecursiveTree, Step
from permgf.methods.recursive.frames import LEFT, NEW, RIGHT, RUN, SITE, Cell, Frame
from permgf.methods.recursive.search import Planner, Policy, Proposals
from permgf.solvers.calls.model import Shift


def frames_of(pattern, direction="bottom", of=None):
    return Proposals(PatternClass(pattern, of=of)._basis.growth("sites", direction, Budget()))


class Lying(Planner):
    """A plan that changes some of its answers."""

    def __init__(self, frames, side=RIGHT, steps=lambda call, steps: steps, name=None):
        super().__init__(frames, Policy(0, side))
        self._lie, self._name, self._depth = steps, name, 0

    def name(self, frame):
        family = super().name(frame)
        return self._name(frame, family) if self._name and not self._depth else family

    def steps(self, call):
        self._depth += 1
        steps = super().steps(call)
        self._depth -= 1
        return steps if self._depth else self._lie(call, steps)


def refused(message, frames=None, **lies):
    frames = frames or frames_of(1342)
    with pytest.raises(ValueError, match=message):
        finish(RecursiveTree(frames, Lying(frames, **lies)).prove())


def each_step(change):
    return lambda call, steps: [step and change(step) for step in steps]


def each_callee(change):
    return each_step(lambda step: step._replace(callee=change(step.callee)))


def test_the_honest_plan_passes():
    frames = frames_of(1342)
    tree = RecursiveTree(frames, Lying(frames))
    finish(tree.prove())
    assert not tree.is_finite


def test_a_frame_is_sound_only_with_all_its_sites_one_index_and_runs_of_twins():
    frames = frames_of(123, "top")
    growth = frames.growth
    state = growth.root()
    for _ in range(3):
        state = growth.children(state)[0, 0][0]
    # The node 4321 has five sites, of which all but the first are twins.
    assert frames.is_sound(Frame(state, (), (SITE, RUN, SITE, SITE), ()))
    assert frames.is_sound(Frame(state, (), (SITE, RUN), (Cell(True),)))
    assert not frames.is_sound(Frame(state, (), (SITE, RUN, SITE), ()))
    assert not frames.is_sound(Frame(state, (), (SITE, RUN, RUN), ()))
    assert not frames.is_sound(Frame(state, (Cell(True),), (SITE, RUN), ()))


def test_an_unsound_family_or_callee_is_refused():
    def longer(frame):
        return frame._replace(active=(*frame.active, SITE))

    refused("do not fit", name=lambda frame, family: longer(family))
    refused("do not fit", steps=each_callee(longer))


@pytest.mark.parametrize(
    ("active", "family", "shift"),
    [
        ((SITE, SITE), (SITE, SITE), Shift(0, 0, False)),
        ((SITE, SITE), (SITE,), None),
        ((RUN,), (SITE, SITE), None),
        ((SITE, SITE, SITE), (SITE, RUN), Shift(0, 2, False)),
        ((SITE,), (SITE, RUN, SITE), None),
        ((SITE, RUN, SITE, SITE), (RUN, SITE), Shift(0, 2, True)),
        ((RUN, SITE), (SITE, RUN), None),
        ((SITE, RUN), (RUN, SITE), None),
    ],
)
def test_the_run_of_a_member_lies_within_that_of_its_family(active, family, shift):
    assert frames_of(1342).shift(active, family) == shift


def test_a_name_with_another_state_or_other_frozen_cells_is_refused():
    frames = frames_of(1342)

    def emptied(frame, family):
        return family._replace(state=frames.growth.beyond(family.state, family.state))

    def renumbered(frame, family):
        return family._replace(right=tuple(c._replace(number=c.number + 1) for c in family.right))

    refused("not a member", frames, name=emptied)
    refused("not a member", frames, name=renumbered)


@pytest.mark.parametrize(
    ("lie", "message"),
    [
        (lambda call, steps: [], "each index once"),
        (lambda call, steps: [*steps, *steps] if RUN not in call.active else steps, "each index"),
        (lambda call, steps: [*steps, steps[1]] if len(steps) == 2 else steps, "each index once"),
        (lambda call, steps: [steps[0], None] if len(steps) == 2 else steps, "each index once"),
        (lambda call, steps: steps[-1:], "not a single site"),
        (lambda call, steps: [None], "has no callee"),
    ],
)
def test_steps_must_cover_a_call(lie, message):
    refused(message, steps=lie)


def test_a_call_without_active_sites_has_no_pivot():
    seen = []

    def lie(call, steps):
        seen.extend(filter(None, steps))
        return [step or seen[0] for step in steps]

    refused("not a single site", steps=lie)


def test_a_call_with_an_index_is_not_idle_though_its_run_is_blocked():
    frames = frames_of("1-23", "right")
    state = frames.growth.decode(frames.c, tuple(((-1,), (i,)) for i in range(frames.c)))
    assert frames.is_idle(Frame(state, (), (SITE,) * frames.c, ()))
    assert not frames.is_idle(Frame(state, (), (RUN,), ()))


def test_the_gap_of_a_sequence_is_no_pivot():
    frames = frames_of("102", "right", "inversion sequences")
    flipped = each_step(lambda step: step._replace(side=RIGHT))
    refused("changes by insertions elsewhere", frames, side=LEFT, steps=flipped)


def test_a_callee_has_the_other_active_sites():
    refused(
        "active sites of its caller", steps=lambda call, steps: [steps[0]._replace(callee=call)]
    )


def _moved_left(callee):
    return callee if callee.active else callee._replace(left=callee.right, right=())


def _with(**fields):
    return lambda callee: callee._replace(right=tuple(c._replace(**fields) for c in callee.right))


@pytest.mark.parametrize(
    "lie",
    [
        each_step(lambda step: step._replace(groups=(*step.groups[:-1], step.groups[-1] + 1))),
        each_step(lambda step: step._replace(groups=(*step.groups, 0))),
        each_step(lambda step: step._replace(groups=(0, 2)) if step.groups == (1, 1) else step),
        each_callee(_with(number=5)),
        each_callee(_with(piece=NEW)),
        each_callee(_moved_left),
    ],
)
def test_the_frozen_cells_of_a_callee_cover_those_of_its_caller(lie):
    refused("do not cover", steps=lie)


def test_a_group_of_minus_one_cell_cannot_carry_the_pivot_to_the_other_side():
    """The groups 1 and -1 add up to the cells on the left, and would give 1, 2, 5, 13, 36."""
    frames = frames_of(132, "top")
    growth = frames.growth
    root = Frame(growth.root(), (), (SITE, SITE), ())
    callee = Frame(growth.decode(5, ()), (Cell(True, 0), Cell(True, 1)), (SITE,), ())

    def lie(groups):
        return lambda call, steps: [Step(RIGHT, callee, groups)] if call == root else steps

    for groups in (1, -1), (10**9, -(10**9)):
        refused("do not cover", frames, steps=lie(groups))


def test_a_frozen_run_of_a_callee_stands_for_at_least_one_cell():
    frames = frames_of(132, "top")
    blank = partial(frames.growth.decode, data=())

    def divided(*groups):
        runs = tuple(Cell(True, number) for number in range(len(groups)))
        step = Step(RIGHT, Frame(blank(frames.c * len(runs)), (), (), runs), groups)
        return RecursiveTree(frames, Lying(frames))._divided(Frame(blank(1), (), (SITE,), ()), step)

    assert divided(1)[0].numbers == (0,)
    for groups in (1, 0), (0, 1):
        with pytest.raises(ValueError, match="do not cover"):
            divided(*groups)


@pytest.mark.parametrize("is_run", [False, True])
def test_a_single_site_stands_neither_for_two_sites_nor_for_a_run(is_run):
    frames = frames_of(132, "top")
    blank = partial(frames.growth.decode, data=())
    own = (Cell(True),) if is_run else (Cell(False, 0), Cell(False, 1))
    call = Frame(blank(3), own, (SITE,), ())
    callee = Frame(blank(2), (Cell(False, 0),), (), (Cell(False, 1),))
    with pytest.raises(ValueError, match="single site stands for"):
        RecursiveTree(frames, Lying(frames))._divided(call, Step(RIGHT, callee, (len(own), 1)))


def test_an_urgent_pattern_is_not_put_aside():
    """The pivot is blocked only until the next insertion, so the callee must know of it."""
    frames = frames_of("1-23", "right")
    blocked, blank = (frames.growth.decode(2, data) for data in [(((-1,), (1,)),), ()])
    divided = partial(
        RecursiveTree(frames, Lying(frames))._divided, Frame(blocked, (), (SITE, SITE), ())
    )
    honest, forgetful = (Frame(state, (), (SITE,), (Cell(False),)) for state in (blocked, blank))
    with pytest.raises(ValueError, match="wrong state"):
        divided(Step(RIGHT, forgetful, (1,)))
    assert divided(Step(RIGHT, honest, (1,)))[0].aside.state == frames.growth.decode(1, ())


def test_a_callee_forbids_neither_less_nor_more_than_it_should():
    frames = frames_of(1342)
    growth = frames.growth

    def less(callee):
        return callee._replace(state=growth.beyond(callee.state, callee.state))

    def more(callee):
        k = growth.sites(callee.state)
        pairs = [
            (shape, (i, j)) for shape in [(1, 2), (2, 1)] for j in range(k) for i in range(j + 1)
        ]
        known = [pair for pair in pairs if pair[0] in growth.space.shapes]
        return callee._replace(state=growth.decode(k, tuple(known)))

    refused("wrong state", frames, steps=each_callee(less))
    refused("wrong state", frames, steps=each_callee(more))


@cache
def certificate(*basis):
    frames = frames_of(basis)
    tree = RecursiveTree(frames, Lying(frames))
    finish(tree.prove())
    return json.loads(dumps(PatternClass(basis)._basis, tree))


@pytest.mark.parametrize("basis", [(132,), (1342,), (1342, 1423, 1432)])
def test_a_certificate_is_read_back(basis):
    C = PatternClass.from_certificate(sealed(certificate(*basis)))
    assert json.loads(C._known_proof().certificate(Budget())) == certificate(*basis)
    assert C._known_proof().counts(8, Budget())[1:] == oracle.counts(perms(*basis), 7)[1:]


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("basis",), [[1, 3, 4, 2], [1, 4, 2, 3]], "proves nothing"),
        (("direction",), "top", "proves nothing|damaged"),
        (("direction",), "up", "damaged"),
        (("encoding",), "slots", "cannot be divided"),
        (("frames",), [], "not listed"),
        (("frames", 0, "sites"), 200, "too large"),
        (("frames", 0, "active"), [True] * 9, "do not fit"),
    ],
)
def test_a_false_certificate_is_refused(path, value, message):
    with pytest.raises(CertificateError, match=message):
        PatternClass.from_certificate(changed(certificate(1342), path, value))


def test_the_root_of_an_empty_class_is_not_counted():
    fields = json.loads(
        PatternClass("00", of="ascent sequences").by("recursive tree").certificate()
    )
    root = {"sites": 0, "left": [], "active": [], "right": [], "forbidden": [], "steps": [None]}
    with pytest.raises(CertificateError, match="not all members"):
        PatternClass.from_certificate(sealed({**fields, "basis": [[0]], "frames": [root]}))


def test_no_change_of_one_value_proves_something_false():
    fields, refusals = certificate(132), 0
    expected = oracle.counts(perms(132), 7)[1:]
    for path, value in places(fields["frames"], ("frames",)):
        others = [value + 1, value - 1, "1"] if type(value) is int else [not value, [], None]
        for other in others:
            try:
                C = PatternClass.from_certificate(changed(fields, path, other))
            except CertificateError:
                refusals += 1
            else:
                assert C._known_proof().counts(8, Budget())[1:] == expected
    assert refusals > 100
