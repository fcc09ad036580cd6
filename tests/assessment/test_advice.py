"""What is recommended, what applying it does, and how results are kept."""

from datetime import date, datetime

import pytest

from emgd import EmgdError, Person
from emgd.assessment.advice import advise
from emgd.assessment.figures import summary, trends
from emgd.assessment.records import Records
from emgd.assessment.results import Answer, Attempt, FalsePress, ScanResult, SwitchResult
from emgd.profile import persons
from tests.support.assessment import ONE_MUSCLE, TWO_MUSCLES, profile_of, scan_test, switch_test, user_called


def switch(reaction=0.65, release=0.3, false=(), site="muscle", misses=0, **more):
    answers = [Answer(reaction=reaction, release=release)] * (10 - misses) + [Answer()] * misses
    false = [FalsePress(length=length, after=after) for length, after in false]
    more |= {"site": site, "muscle": site.capitalize()}
    return SwitchResult(answers=answers, false_presses=false, seconds=50, **more)


def scan(method, seconds, wrong=0, keys=8):
    attempts = [Attempt(seconds=seconds, right=True, wrong=n < wrong) for n in range(keys)]
    return ScanResult(site="muscle", muscle="Muscle", method=method, attempts=attempts)


def applied(results, text=ONE_MUSCLE):
    """Once they are applied, nothing more is recommended."""
    profile = profile_of(advise(profile_of(text), results).text)
    assert advise(profile, results).changes == []
    return profile


def jobs(profile):
    return {event: binding.name for event, binding in profile.bindings("default").items()}


def test_the_pace_follows_the_reactions():
    profile = applied([switch(reaction=1.3, release=1.4)])
    settings = profile.outputs["scanning"].settings
    assert (settings.step, settings.first_delay, profile.sites["muscle"].hold_ms) == (2.0, 1.4, 1750)
    assert "# extra seconds on the first item" in profile.text


def test_one_lapse_does_not_slow_the_scan():
    (result := switch(reaction=1.3)).answers[0] = Answer(reaction=3.1)
    assert applied([result]).outputs["scanning"].settings.step == 2.0


def test_a_slow_simulated_user_errs_less_with_it():
    user = user_called("slow")
    step = applied([switch_test(user)]).outputs["scanning"].settings.step
    before, after = (scan_test(profile_of(), user, step=each) for each in (1.0, step))
    assert after.mean("wrong") < before.mean("wrong") / 2 and after.rate > before.rate


def test_too_little_or_another_muscle_or_the_simulator_changes_nothing():
    other = switch(reaction=2).model_copy(update={"muscle": "Jaw"})
    for results in ([], [switch(reaction=2, misses=6)], [other], [switch(0.65), switch(2, simulated=True)]):
        assert applied(results).outputs["scanning"].settings.step == 1.0


def test_bounces_and_twitches_are_filtered_only_where_that_is_safe():
    bouncing, twitching = (
        switch(false=[(0.3, 0.1), (0.3, 0.2)]),
        switch(false=[(0.05, 3), (0.08, 4), (0.3, 5)]),
    )
    assert applied([bouncing]).sites["muscle"].ignore_repeat_ms == 250
    assert applied([twitching]).sites["muscle"].min_contraction_ms == 100
    doubles = ONE_MUSCLE + '"muscle.double" = "scanning.undo"\n'
    assert applied([bouncing], doubles).sites["muscle"].ignore_repeat_ms == 0
    alike = switch(false=[(0.25, 3)] * 4, misses=3)
    assert applied([alike]).sites["muscle"].min_contraction_ms == 0
    [misses, false] = advise(profile_of(), [alike]).remarks
    assert "30% of the cues" in misses and "by itself" in false


@pytest.mark.parametrize(
    ("results", "method"),
    [
        ([scan("auto", 10), scan("clocks", 9)], "auto"),
        ([switch(false=[(0.3, 9)]), scan("auto", 10, wrong=1), scan("clocks", 9)], "auto"),
        ([switch(false=[(0.3, 9)]), scan("auto", 10, wrong=3), scan("clocks", 9)], "clocks"),
        ([switch(), scan("auto", 10, wrong=3), scan("clocks", 9)], "auto"),
        ([scan("auto", 10), scan("hold", 6), scan("gone", 1)], "hold"),
        ([scan("auto", 10), scan("hold", 2, keys=3)], "auto"),
        ([scan("clocks", 10), scan("hold", 2)], "auto"),
    ],
)
def test_another_method_must_be_clearly_better(results, method):
    assert applied(results).outputs["scanning"].settings.method == method


def test_a_method_is_given_what_it_needs_but_takes_no_job_away():
    no_release = ONE_MUSCLE.replace('"muscle.release" =', "#")
    assert (
        jobs(applied([scan("auto", 10), scan("hold", 5)], no_release))["muscle.release"] == "scanning.release"
    )
    stepping = [scan("auto", 10), scan("step", 5)]
    assert jobs(applied(stepping, TWO_MUSCLES))["jaw.press"] == "scanning.next"
    busy = TWO_MUSCLES.replace("[always]", '[always]\njaw.tap = "mouse.click"')
    advice = advise(profile_of(busy), stepping)
    assert advice.text == busy and "another job" in advice.remarks[0]


def test_the_better_muscle_takes_over_and_the_rhythms_stay():
    text = TWO_MUSCLES.replace(
        "[modes.default]", '[modes.default]\njaw.tap = { action = "speech.say", text = "No" }'
    )
    profile = applied([switch(1.3), switch(0.39, site="jaw")], text)
    assert jobs(profile).items() >= {
        ("jaw.press", "scanning.select"),
        ("jaw.release", "scanning.release"),
        ("muscle.tap", "speech.say"),
        ("muscle.help", "speech.alarm"),
    }
    assert "muscle.press" not in jobs(profile) and profile.outputs["scanning"].settings.step == 0.6
    assert "muscle.press" in jobs(applied([switch(0.6), switch(0.4, site="jaw", misses=4)], text))


def test_results_are_kept_by_person_and_followed_over_visits():
    ann, first, second = Person("Ann"), datetime(2026, 1, 5, 10), datetime(2026, 3, 2, 10)
    late = switch(2.0, when=second.replace(hour=11))
    for result in (switch(0.7, when=second, finished=True), late, switch(0.5, when=first), SwitchResult()):
        Records(ann).add(result)
    visits = Records(ann).visits()
    assert [len(each) for each in visits.values()] == [1, 2] and Records(Person("Bo")).visits() == {}
    assert trends(visits, {})[0].lines == {"Muscle": {date(2026, 1, 5): 0.5, date(2026, 3, 2): 0.7}}
    [(__, sentence)] = summary(visits, second.date(), {})
    assert "usual reaction took 0.70" in sentence and "5 Jan 2026 the reaction took 0.50" in sentence
    Records(ann).remove(late)
    assert len(Records(ann).read().results) == 2 and "results/results.json" in persons.files_of(ann)


@pytest.mark.parametrize("text", ['{"version": 2}', '{"results": [{"kind": "switch", "seconds": NaN}]}', "{"])
def test_a_damaged_or_newer_file_is_left_as_it_is(text):
    records = Records(Person("Ann"))
    records.folder.mkdir(parents=True)
    (file := records.folder / "results.json").write_text(text)
    with pytest.raises(EmgdError, match="damaged, or from a newer"):
        records.add(switch())
    assert file.read_text() == text


def test_a_pace_at_which_most_keys_went_wrong_is_not_recommended():
    quick, failed = switch(reaction=0.36), scan("auto", 2.5).model_copy(update={"step": 0.6})
    for attempt in failed.attempts:
        attempt.right = False
    assert applied([quick]).outputs["scanning"].settings.step == 0.6
    assert applied([quick, failed]).outputs["scanning"].settings.step == 1.0
    assert "Most keys went wrong at 0.60" in advise(profile_of(ONE_MUSCLE), [quick, failed]).remarks[0]
    managed = scan("auto", 2.5).model_copy(update={"step": 0.6})
    assert applied([quick, failed, managed]).outputs["scanning"].settings.step == 0.6
