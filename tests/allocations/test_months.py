"""Random edits, cancellations, publications and returns, in two rounds that share rooms."""

from collections import Counter
from contextlib import suppress

import pytest
from django.db import transaction
from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from accounts.models import Role, User
from allocations.edits import Refused
from allocations.entries import standing_entries
from allocations.models import Occupancy, Revision
from allocations.publishing import CannotPublish, current_version, withdraw
from fairhall.engine.mechanisms import runner
from fairhall.engine.spreadsheets.faults import BadInput
from intake.snapshots import snapshot_tables
from rounds.models import Round, Term
from tests.support import change, places, publish_now, solve, store

ROOMS = "room,capacity,pool,accessible,rent\nA,2,,yes,10\nB,2,x,no,20\nC,3,,no,30\nD,1,,no,40\n"
ROSTERS = [
    "1,x,no,G\n2,x,no,G\n3,y,yes,\n4,y,no,\n5,x,no,\n",
    "5,x,no,\n6,x,no,\n7,y,no,\n8,x,no,\n9,y,no,\n10,x,yes,\n",
]
ROUND, ROOM, PICK = st.integers(0, 1), st.sampled_from("ABCD"), st.integers(0, 20)


class Months(RuleBasedStateMachine):
    mechanisms = ("shared-rooms", "shared-rooms")
    done = Counter()

    def __init__(self):
        super().__init__()
        self.savepoint = transaction.savepoint()
        self.officer = User.objects.create(email="officer@example.edu", role=Role.MANAGER)
        self.term, self.checked, self.late = Term.objects.create(name="Autumn"), set(), 100
        self.rounds = [self.make_round(n) for n in (0, 1)]
        for n in (0, 1):
            self.run(n)
            self.publish(n)

    def make_round(self, n):
        kind = "shared-rooms" if self.mechanisms[n] == "shared-rooms" else "rent-division"
        round = Round.objects.create(term=self.term, name=f"Round {n}", kind=kind, seed=n)
        ids = [line.split(",")[0] for line in ROSTERS[n].split()]
        store(
            round,
            rooms=ROOMS,
            students="student_id,pool,needs_access,group_id\n" + ROSTERS[n],
            preferences="student_id,choice,value\n"
            + "".join(f"{i},{'ABCD'[int(i) % 4]},{50 + int(i)}\n" for i in ids),
            friends=f"student_id,other_id,kind\n{ids[0]},{ids[-1]},avoid\n",
        )
        return round

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def edit(self, n, action, *picks, draft=False, **more):
        version = None if draft else current_version(self.rounds[n])
        revision = version.revision if version else self.latest(n)
        if not (revision and (codes := sorted(places(revision)))):
            return
        with suppress(Refused, CannotPublish):
            change(revision, action, *(codes[pick % len(codes)] for pick in picks), **more)
            self.done[action] += 1

    def latest(self, n):
        return Revision.objects.filter(run__round=self.rounds[n]).last()

    @rule(n=ROUND)
    def run(self, n):
        with suppress(BadInput):
            solve(self.rounds[n], self.officer, self.mechanisms[n])

    @rule(n=ROUND)
    def publish(self, n):
        if revision := self.latest(n):
            with suppress(CannotPublish):
                publish_now(revision)
                self.done["publish"] += 1

    @rule(n=ROUND)
    def withdraw(self, n):
        withdraw(self.rounds[n], self.officer)

    @rule(n=ROUND, who=PICK, room=ROOM, draft=st.booleans(), pin=st.booleans())
    def move(self, n, who, room, draft, pin):
        self.edit(n, "move", who, place=room, draft=draft, pin=pin)

    @rule(n=ROUND, one=PICK, other=PICK, draft=st.booleans())
    def swap(self, n, one, other, draft):
        self.edit(n, "swap", one, other, draft=draft)

    @rule(n=ROUND, who=PICK, action=st.sampled_from(["unplace", "cancel", "cancel", "request"]))
    def take_out(self, n, who, action):
        self.edit(n, action, who)

    @rule(n=ROUND, room=ROOM, action=st.sampled_from(["close", "reopen"]))
    def service(self, n, room, action):
        self.edit(n, action, place=room)

    @rule(n=ROUND, pool=st.sampled_from("xy"))
    def arrive_late(self, n, pool):
        self.late += 1
        store(self.rounds[n], students=f"student_id,pool\n{self.late},{pool}\n")
        self.edit(n, "catch-up")

    @rule(n=ROUND, pick=PICK)
    def go_back(self, n, pick):
        if current_version(self.rounds[n]):
            versions = list(self.rounds[n].publications.all())
            self.edit(n, "restore", target=versions[pick % len(versions)].revision)

    @invariant()
    def nobody_has_two_rooms_and_no_room_is_overfull(self):
        published = [v.revision for r in self.rounds if (v := current_version(r))]
        housed = [pair for revision in published for pair in places(revision).items() if pair[1]]
        assert max(Counter(who for who, _ in housed).values(), default=0) <= 1
        assert Counter(room for _, room in housed) <= Counter(A=2, B=2, C=3, D=1)
        beds = Occupancy.objects.exclude(identity=None)
        assert sorted(housed) == sorted(
            beds.values_list("identity__code", "bed__term_room__room__name")
        )
        billed = (standing_entries(round).exclude(place="") for round in self.rounds)
        assert sorted(housed) == sorted((e.identity.code, e.place) for own in billed for e in own)

    @invariant()
    def every_report_equals_a_fresh_check(self):
        for revision in Revision.objects.exclude(pk__in=self.checked):
            self.checked.add(revision.pk)
            run, output = revision.run, revision.output()
            job = runner.prepare(snapshot_tables(revision.snapshot), run.mechanism_key, run.options)
            fresh = runner.audit(job, output["assignments"], output)
            assert fresh["properties"] == revision.report["properties"]
            assert fresh["metrics"].items() <= revision.report["metrics"].items()
            assert fresh["broken-rules"] == revision.report["broken-rules"]
            written = dict(output["assignments"].rows("student_id", "room"))
            assert places(revision).items() <= written.items()


@pytest.mark.parametrize(
    "mechanisms",
    [
        ("bed-rent", "shared-rooms"),
        pytest.param(("shared-rooms", "shared-rooms"), marks=pytest.mark.release),
        pytest.param(("group-rent", "bed-rent"), marks=pytest.mark.release),
    ],
    ids="+".join,
)
def test_no_sequence_of_changes_breaks_a_rule(db, mechanisms):
    machine = seed(1)(type("Machine", (Months,), {"mechanisms": mechanisms, "done": Counter()}))
    quick = settings(max_examples=10, stateful_step_count=25, deadline=None, database=None)
    run_state_machine_as_test(machine, settings=quick)
    assert all(machine.done[action] for action in ("publish", "cancel", "restore", "catch-up"))
