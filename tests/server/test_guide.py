import numpy as np
import pytest

from swaynet.server._lessons import FRAMES, LESSONS
from tests.server.browser import IN_A_BROWSER, serious_violations


def has_two_camps(model):
    return min(np.mean(model.opinions < -0.2), np.mean(model.opinions > 0.2)) > 0.2


BORNE_OUT = [
    lambda m: m.opinions == pytest.approx([0.8, 0.8], abs=0.02),
    lambda m: m.opinions == pytest.approx([0.8, 0.8, -0.4], abs=0.02),
    lambda m: m.opinions[2] > 0.7 and m.opinions[3] == -0.6,
    lambda m: m.spread < 0.1,
    lambda m: has_two_camps(m) and np.abs(m.opinions).mean() < 0.55,
    lambda m: has_two_camps(m) and np.abs(m.opinions).mean() > 0.7,
]


@pytest.mark.parametrize("place", range(len(LESSONS)))
def test_each_steps_run_bears_out_its_answer_for_most_seeds(place):
    lesson, holds = LESSONS[place], []
    for seed in range(1, 7):
        (model := lesson.build(seed)).run(FRAMES * lesson.speed)
        holds.append(bool(BORNE_OUT[place](model)))
    assert holds[0] and sum(holds) >= 4 and lesson.right in lesson.choices


@pytest.mark.slow
@IN_A_BROWSER[0]
@IN_A_BROWSER[1]
@pytest.mark.same_on_any_mesa
def test_a_newcomer_walks_the_visit_on_a_phone(visit):
    student = visit("?utm_source=mail", width=390, height=664)
    for place, lesson in enumerate(LESSONS):
        student.wait_for_text(f"{place + 1} of 6: {lesson.title}")
        student.press(lesson.choices[0])
        assert lesson.answer not in student.page.content()
        if place in (0, 5):
            student.press("Play")
            student.wait_for_text(f"The answer: {lesson.right.lower()}. {lesson.answer}")
        picture = student.page.locator("canvas").bounding_box()
        play = student.page.get_by_role("button", name="Play").bounding_box()
        assert picture["y"] > 0 and picture["height"] > 220 and play["y"] + play["height"] <= 664
        if place == 5:
            assert serious_violations(student) == []
        student.press("Explore" if place == 5 else "Next")
    student.wait_for_text("Network: 12 agents")
